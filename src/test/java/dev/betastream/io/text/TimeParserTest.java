package dev.betastream.io.text;

import static dev.betastream.Models.CONSTANT;
import static dev.betastream.Models.last;
import static dev.betastream.Models.results;
import static org.assertj.core.api.Assertions.assertThat;

import dev.betastream.records.Estimate;
import dev.betastream.records.Rejected;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeParserTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        " | 1983-02 | 1983-02-01T00:00:00Z",
        " | 1959Q2 | 1959-04-01T00:00:00Z",
        " | 20240301 | 2024-03-01T00:00:00Z",
        " | 2024-03-01 12:30:00.25+01:00 | 2024-03-01T11:30:00.250Z",
        " | 1709296200 | 2024-03-01T12:30:00Z",
        " | 1709296200123 | 2024-03-01T12:30:00.123Z",
        "format: epoch-s | 1.5 | 1970-01-01T00:00:01.500Z",
        "format: year | 1871 | 1871-01-01T00:00:00Z",
        "format: dd/MM/yyyy HH.mm, zone: Europe/Rome | 10/03/2004 18.00 | 2004-03-10T17:00:00Z",
        "format: MMM yyyy | feb 1983 | 1983-02-01T00:00:00Z",
        "step: 1m | 2024-03-01T12:30:31Z | 2024-03-01T12:31:00Z",
        "step: 1h | 1969-12-31T22:29:59Z | 1969-12-31T22:00:00Z",
        "step: 1w | 2024-03-03T23:00:00Z | 2024-02-26T00:00:00Z",
        "step: 3mo | 1959-06-30 | 1959-04-01T00:00:00Z",
        "step: 1d, zone: America/New_York | 2024-03-11T03:59:00Z | 2024-03-10T05:00:00Z"
      })
  void aRecordCarriesItsStepsTime(String settings, String text, Instant expected) {
    assertThat(
            last(Estimate.class, yaml(settings), List.of("{'y': 1, 't': '" + text + "'}"))
                .getTime())
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        " | 1871 | set time.format",
        " | 03/04/2024 | give its pattern in time.format",
        " | 2023-02-29 | not a date or time that exists",
        " | 1e300 | outside the years",
        "format: dd/MM/yyyy | 31/04/2024 | not a time of the form",
        "format: index | 1.5 | not a whole number"
      })
  void aDoubtfulTimeIsRejected(String settings, String text, String message) {
    assertThat(
            last(Rejected.class, yaml(settings), List.of("{'y': 1, 't': '" + text + "'}"))
                .getMessage())
        .contains(message);
  }

  @Test
  void aShortDayIsStillOneStep() {
    List<String> records =
        Stream.of("09", "10", "11").map(day -> "{'y': 1, 't': '2024-03-" + day + "'}").toList();
    assertThat(results(Estimate.class, yaml("step: 1d, zone: America/New_York"), records))
        .extracting(Estimate::getStep)
        .containsExactly(1L, 2L, 3L);
  }

  private static String yaml(String settings) {
    return "formula: y ~ 1\ntime: {field: t"
        + (settings == null ? "" : ", " + settings)
        + "}\n"
        + CONSTANT;
  }
}
