package dev.betastream.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.betastream.Models;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Estimate;
import dev.betastream.records.Rejected;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("core")
class AheadRecordTest {
  private static final Model MODEL = Models.model("formula: y ~ 1\ntime: {field: t, step: 1m}");

  /** The times are in minutes from the records' arrival. */
  @ParameterizedTest
  @CsvSource({
    "0 1200 1 2, 0 1 2 1200, ''",
    "1200 0 1, 0 1 1200, ''",
    "0 3 1, 0 3, late",
    "0 1200 1201 1, 0 1200 1201, late",
    "0 1200 600 601, 0 600 601 1200, ''",
    "0 4 2 3 5, 0 2 3 4 5, ''",
    "0 1500 1, 0 1, future"
  })
  void itWaitsUntilConfirmedReachedOrTheEnd(String sent, String used, String rejected) {
    List<String> records =
        Stream.of(sent.split(" ", -1)).map(minute -> record(Long.parseLong(minute))).toList();
    List<SpecificRecord> results = Models.results(MODEL, records);
    assertThat(results)
        .filteredOn(Estimate.class::isInstance)
        .map(each -> "" + (((Estimate) each).getTime().toEpochMilli() - Models.NOW) / 60_000)
        .containsExactly(used.split(" ", -1));
    assertThat(
            results.stream()
                .filter(Rejected.class::isInstance)
                .map(each -> ((Rejected) each).getReason())
                .collect(Collectors.joining()))
        .isEqualTo(rejected);
    assertThat(Models.resultsThroughStorage(MODEL, records)).hasToString(results.toString());
  }

  @Test
  void silenceDoesNotReleaseIt() throws Rejection {
    OrderedSeries series = ModelKinds.engine(MODEL, Set.of(ResultKind.ESTIMATES)).start("all");
    List<SpecificRecord> results = Models.step(series, Models.reading(MODEL, record(1200)));
    series.releaseIdle(results::add);
    assertThat(results).isEmpty();
    assertThat(series.waiting()).isOne();
    assertThat(series.hasIdleWork()).isFalse();
  }

  private static String record(long minute) {
    return Models.record(Models.NOW + minute * 60_000, 1);
  }
}
