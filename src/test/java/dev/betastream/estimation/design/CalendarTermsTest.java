package dev.betastream.estimation.design;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.Models;
import dev.betastream.engine.OrderedSeries;
import dev.betastream.engine.ResultKind;
import dev.betastream.io.text.TimeParser;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import dev.betastream.records.Rejected;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CalendarTermsTest {
  private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "holiday(US) | 2021-12-31 | 1",
        "holiday(US) | 2022-01-01 | 1",
        "holiday(US) | 2022-01-02 | 0",
        "holiday(GB-ENG) | 2024-08-26 | 1",
        "holiday(DE) | 2024-01-06 | 0",
        "holiday(de-by) | 2024-01-06 | 1",
        "lag(holiday(US), 1) | 2024-07-05 | 1",
        "month() | 2024-07-05 | 7",
        "hour() | 2024-07-05 | 0",
        "I(weekday() >= 'Sat') | 2024-07-06 | 1",
        "I(weekday() >= 'Sat') | 2024-07-05 | 0",
        "I(1 + 2 <= 3) | 2024-07-05 | 1",
        "I((2 == 2) + (2 != 2) + (2 < 2)) | 2024-07-05 | 1"
      })
  void aTermHasItsValueOnADate(String term, String date, double expected) {
    Model model =
        Models.model(
            "time: {field: t, step: 1d, zone: America/New_York}\nformula: y ~ 0 + " + term);
    long slot = new TimeParser(model.time()).slotOf(date);
    assertThat(
            model
                .formula()
                .fixedColumns()
                .get(0)
                .expression()
                .value(new SingleRecordInputs(null, slot, true)))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "holiday(XX) | no country 'XX'",
        "holiday(UK) | is GB",
        "holiday(DE-XX) | no region 'XX'",
        "holiday(absent.csv) | absent.csv",
        "x > 1 | inside I()",
        "I(x == 'red') | factor()"
      })
  void aWrongTermIsRefusedWithItsCause(String term, String cause) {
    assertThatThrownBy(() -> Models.model("time: {field: t, step: 1d}\nformula: y ~ " + term))
        .isInstanceOf(ModelException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aWeekHasAHolidayIfAnyOfItsDaysIsOne() {
    Estimate last =
        Models.last(
            Estimate.class,
            "time: {field: t, step: 1w}\nformula: y ~ holiday(US)\n" + Models.CONSTANT,
            List.of(
                "{'t': '2024-06-24', 'y': 5}",
                "{'t': '2024-07-01', 'y': 2}",
                "{'t': '2024-07-08', 'y': 5}"));
    assertThat(Models.coefficient(last, "holiday(US)").getValue()).isCloseTo(-3, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "season(1d) | ",
        "season(1w) | , days: [mon, tue, wed, thu, fri]",
        "factor(hour()) | ",
        "fourier(1d, 1) | , days: [mon, tue, wed, thu, fri]"
      })
  void aDailyCycleKeepsItsHoursThroughDaylightSaving(String term, String days) {
    List<String> records =
        Stream.iterate(ZonedDateTime.of(2024, 9, 30, 0, 0, 0, 0, BERLIN), at -> at.plusHours(1))
            .limit(31 * 24)
            .filter(at -> days == null || at.getDayOfWeek().getValue() < 6)
            .map(
                at ->
                    "{'t': '%s', 'y': %s}"
                        .formatted(
                            at.toLocalDateTime(), 10 * Math.sin(at.getHour() * Math.PI / 12)))
            .toList();
    List<Estimate> estimates =
        Models.results(
            Estimate.class,
            "time: {field: t, step: 1h, zone: Europe/Berlin"
                + Objects.toString(days, "")
                + "}\nformula: y ~ "
                + term
                + "\n"
                + Models.CONSTANT,
            records);
    assertThat(estimates)
        .hasSameSizeAs(records)
        .last()
        .extracting(Estimate::getStep)
        .isEqualTo((long) records.size());
    // An hour's slip would be an error of up to 2.6.
    assertThat(estimates.subList(records.size() - 96, records.size()))
        .allSatisfy(
            estimate ->
                assertThat(estimate.getPredicted()).isCloseTo(estimate.getObserved(), within(0.5)));
  }

  @Test
  void aRecordOnADayThatIsLeftOutIsRejected() {
    assertThat(
            Models.last(
                    Rejected.class,
                    "time: {field: t, step: 1d, days: [mon, fri]}\nformula: y ~ 1",
                    List.of("{'t': '2024-07-06', 'y': 1}"))
                .getMessage())
        .contains("2024-07-06", "time.days");
  }

  @Test
  void aLogitThatIsWrittenOutIsTurnedBackIntoAShare() {
    assertThat(
            Models.last(
                    Forecast.class,
                    "formula: log(p / (1 - p)) ~ 1\n" + Models.CONSTANT,
                    List.of("{'p': 0.8}"))
                .getHorizons()
                .get(0)
                .getOriginal()
                .getMedian())
        .isCloseTo(0.8, within(1e-12));
  }

  @Test
  void aResponseThatCannotBeTurnedBackHasNoOriginal() {
    assertThat(
            Models.last(
                    Forecast.class,
                    "formula: abs(y) ~ 0 + lag(y, 1)\n" + Models.CONSTANT,
                    List.of("{'y': -2}", "{'y': 2}"))
                .getHorizons()
                .get(0)
                .getOriginal())
        .isNull();
  }

  /**
   * Stored format 1 has levels and units as they were written, which is how these records give them
   * at first.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "formula: y ~ factor(f)\n" + Models.CONSTANT,
        "kind: panel\nunit: f\nformula: y ~ factor(f):trend"
      })
  void aLevelOrUnitStoredInAnotherSpellingCarriesOn(String yaml) throws Rejection {
    Model model = Models.model("time: {field: t, format: index, step: 1}\n" + yaml);
    List<String> former = List.of("7.0", "Orle\u0301ans");
    List<List<SpecificRecord>> runs = new ArrayList<>();
    for (List<String> later : List.of(former, List.of("7", "Orl\u00E9ans"))) {
      OrderedSeries series = ModelKinds.engine(model, EnumSet.allOf(ResultKind.class)).start("all");
      List<SpecificRecord> results = new ArrayList<>();
      for (int row = 0; row < 20; row++) {
        String name = (row < 10 ? former : later).get(row % 2);
        results.addAll(
            Models.step(
                series,
                new ParsedRecord(
                    row / 2,
                    model.closesSteps() ? name : null,
                    new double[] {row * row % 7},
                    new String[] {name},
                    false)));
      }
      runs.add(results);
    }
    assertThat(runs.get(1)).isNotEmpty().isEqualTo(runs.get(0));
  }
}
