package dev.betastream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.betastream.io.text.TimeParser;
import dev.betastream.model.text.Names;
import dev.betastream.model.time.Timeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CellsAndHeadersTest {
  private static final String DAILY = "time: {field: day, step: 1d}\nformula: y ~ 1\n";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "$1,234.50 | 1234.5",
        "$1,234 | 1234",
        "-$5.25 | -5.25",
        "$-5.25 | -5.25",
        "($1,000.00) | -1000",
        "$ (7.50) | -7.5",
        "$ - | 0",
        "1.234,50 € | 1234.5",
        "€ 12,5 | 12.5",
        "R$ 1.234,56 | 1234.56",
        "CHF 1'234.50 | 1234.5",
        "12,50 kr | 12.5",
        "12.50- | -12.5",
        "12% | 0.12",
        "-0,5 % | -0.005",
        "(3.5%) | -0.035",
        "t | 1",
        "F | 0"
      })
  void aCellAsASpreadsheetShowsItIsANumberInAFileAndInARecord(String cell, double number)
      throws IOException {
    assertThat(column(replay("formula: y ~ 1", "y,z~\"" + cell + "\",a"), "observed"))
        .containsExactly(Double.toString(number));
    assertThat(column(replay("formula: y ~ 1", "{\"y\": \"" + cell + "\"}"), "observed"))
        .containsExactly(Double.toString(number));
  }

  @ParameterizedTest
  @ValueSource(strings = {"1,234", "1.234 €", "(5", "12 ABC", "--5", "$5%", "1,23,4", "5¢", "-"})
  void aValueThatIsInDoubtOrNoNumberIsRejected(String cell) throws IOException {
    assertThat(replay("formula: y ~ 1", "{\"y\": \"" + cell + "\"}").err())
        .contains("bad-value", cell);
  }

  @Test
  void aDecimalCommaThatShowsOnlyInALaterRowOfAnotherColumnSettlesAllRows() throws IOException {
    assertThat(
            column(
                replay("formula: y ~ 1", "y,change~141.264,~141.300,0%~142.000,\"0,5%\""),
                "observed"))
        .containsExactly("141264.0", "141300.0", "142000.0");
  }

  @Test
  void aColumnsOwnNumbersCountBeforeAColumnThatIsNotRead() throws IOException {
    assertThat(column(replay("formula: y ~ 1", "y,tags~1.459,\"1,2\"~0.987,\"3,4\""), "observed"))
        .containsExactly("1.459", "0.987");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"day\" \"y\"~\"1\" 2024-03-01 5~\"2\" 2024-03-02 6",
        "day,y~1,2024-03-01,5~2,2024-03-02,6",
        "\"y\"~\"2024-03-01\",5~\"2024-03-02\",6",
        ",y~2024-03-01,5~2024-03-02,6",
        "Unnamed: 0,y~2024-03-01,5~2024-03-02,6",
        "day,y~date,kWh~2024-03-01,5~2024-03-02,6",
        "Price,y,y~Ticker,AAA,BBB~day,,~2024-03-01,5,1~2024-03-02,6,1 => y.AAA",
        "day,Sales,~,North,South~2024-03-01,1,5~2024-03-02,1,6 => `Sales South`",
        "Report~~,Sales,Sales~day,x,y~2024-03-01,1,5~2024-03-02,1,6"
      })
  void aHeaderAsCommonProgramsSaveItIsRead(String saved) throws IOException {
    String[] parts = saved.split(" => ", -1);
    Invocation call =
        replay(
            "time: {field: day, step: 1d}\nformula: \""
                + (parts.length > 1 ? parts[1] : "y")
                + " ~ 1\"",
            parts[0]);
    assertThat(column(call, "observed")).containsExactly("5.0", "6.0");
    assertThat(column(call, "time"))
        .containsExactly("2024-03-01T00:00:00Z", "2024-03-02T00:00:00Z");
    assertThat(call.err()).doesNotContain("rejected");
  }

  @Test
  void unquotedDecimalCommasAreNotTakenForRowNames() throws IOException {
    assertThat(replay("formula: y ~ x", "x,y~4,2,5~7,3,5").err())
        .contains("it has 3 cells, and the header has 2");
  }

  @Test
  void rowNumbersDoNotServeAsTheTime() throws IOException {
    assertThat(replay(DAILY, ",y~0,5~1,6").err()).contains("has no column 'day'");
  }

  @ParameterizedTest
  @CsvSource({
    "auto, 1995M01, 1995-01-01T00:00:00Z",
    "auto, 2020-W53-7, 2021-01-03T00:00:00Z",
    "auto, 2024-02-29T24:00:00Z, 2024-03-01T00:00:00Z",
    "auto, 1714982399999999999, 2024-05-06T07:59:59.999Z",
    "auto, 20240301.0, 2024-03-01T00:00:00Z",
    "epoch-us, 1500, 1970-01-01T00:00:00.001Z",
    "epoch-days, 19783, 2024-03-01T00:00:00Z",
    "excel, 45352.04166667, 2024-03-01T01:00:00Z",
    "excel, 1, 1900-01-01T00:00:00Z",
    "dd.MM.yy HH:mm, 31.12.68 24:00, 2069-01-01T00:00:00Z",
    "dd.MM.yy, 01.01.69, 1969-01-01T00:00:00Z",
    "yyyy/ww, 2021/01, 2021-01-04T00:00:00Z",
    "yyyyww, 202053, 2020-12-28T00:00:00Z"
  })
  void aTimeIsReadInItsFormat(String format, String written, Instant expected) {
    assertThat(
            new TimeParser(Timeline.reading(format, ZoneOffset.UTC)).parse(Names.standard(written)))
        .isEqualTo(expected.toEpochMilli());
  }

  @ParameterizedTest
  @CsvSource({
    "auto, 2021-W53",
    "auto, 2024-03-01 24:01",
    "auto, 202402300000",
    "dd.MM.yyyy HH:mm, 30.02.2024 24:00"
  })
  void aTimeThatDoesNotExistIsRefused(String format, String written) {
    assertThatThrownBy(
            () -> new TimeParser(Timeline.reading(format, ZoneOffset.UTC)).parse(written))
        .isInstanceOf(DateTimeException.class);
  }

  /** Each row gives its local time and its place among the steps. */
  @ParameterizedTest
  @CsvSource({
    "30m, 01:30=1 02:00=2 02:30=3 02:00=4 02:30=5 03:00=6",
    "30m, 01:30=1 02:00=2 02:00=4 02:30=3 02:30=5 03:00=6",
    "30m, 03:00=6 02:30=3 02:00=2 01:30=1 02:00=4 02:30=5",
    "30m, 01:30=1 02:30=3 02:00=4 02:30=5",
    "1h, 01:00=1 02:00=2 02:00=3 03:00=4"
  })
  void aLocalTimeThatComesTwiceIsTheEarlierAndThenTheLaterInEachSeries(String step, String rows)
      throws IOException {
    String file =
        Stream.of("a", "b")
            .flatMap(
                series ->
                    Stream.of(rows.split(" ", -1))
                        .map(row -> series + ",2024-10-27 " + row.replace('=', ',')))
            .collect(Collectors.joining("~", "s,t,y~", ""));
    // With a grace, a time that the series has not had may just be out of order.
    for (String grace : rows.contains("=2") ? List.of("0s", "2h") : List.of("0s")) {
      assertThat(
              replay(
                      "series: s\nformula: y ~ 1\ntime: {field: t, zone: Europe/Madrid, step: "
                          + step
                          + ", grace: "
                          + grace
                          + "}",
                      file)
                  .succeeded()
                  .records())
          .hasSize(2 * rows.split(" ", -1).length)
          .allMatch(estimate -> estimate.get("step").asInt() == estimate.get("observed").asInt());
    }
  }

  @Test
  void eventsOfTheRepeatedHourAreRolledUpApart() throws IOException {
    assertThat(
            column(
                replay(
"""
formula: n ~ 1
rollup: {n: count()}
time: {field: t, zone: Europe/Madrid, step: 1h}
""",
                    "t,z~"
                        + Stream.of("01:10", "02:05", "02:05", "02:50", "02:03", "02:55", "03:01")
                            .map(at -> "2024-10-27 " + at + ",1")
                            .collect(Collectors.joining("~"))),
                "observed"))
        .containsExactly("1.0", "3.0", "2.0", "1.0");
  }

  @Test
  void namesThatDifferOnlyInCaseOrSpacesStayApartWithOneWarning() throws IOException {
    Invocation call =
        replay(
            "series: s\nformula: y ~ 1",
            "s,y~New York,1~new york,1~NewYork,1~003,1~3.0,1~1.2345678E7,1~1.10,1");
    assertThat(column(call, "series"))
        .containsExactly("New York", "new york", "NewYork", "003", "3", "12345678", "1.10");
    assertThat(call.err()).containsOnlyOnce("stay apart");
  }

  @Test
  void aWideRecordsTextAndBlankFieldsAreNoSeries() throws IOException {
    Invocation call =
        replay(
            "series: [shop, $column]\nformula: value ~ 1",
            ",shop,a,b,note,open~0,n,1,,x,t~1,n,,2,,f~2,n,oops,3,y,t");
    assertThat(column(call, "series")).containsExactly("n/a", "n/a", "n/b", "n/b");
    assertThat(column(call, "observed")).containsExactly("1.0", "null", "2.0", "3.0");
    assertThat(call.err()).contains("'oops' is not a number");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "calendar-weeks-from-sunday | origin: \"2023-11-26\"",
        "calendar-fiscal-quarters | 3mo, origin: \"2021-02-01\"",
        "calendar-business-days | days: [mon, tue, wed, thu, fri]",
        "saved-unnamed-dates | field: \"\"",
        "saved-three-row-header | field: Date"
      })
  void initProposesTheKeysThatAFileNeeds(String name, String keys) {
    assertThat(
            Invocation.of("init", Path.of("src/test/resources/cases", name, "data.csv"))
                .succeeded()
                .out())
        .contains(keys);
  }

  static List<Path> files() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("src/test/resources/cases"))) {
      return files
          .filter(file -> file.toString().matches(".*(calendar|formula|saved)-[^/]*.data.*"))
          .sorted()
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("files")
  void whatInitProposesRunsUneditedWithNoRejectionOrWarningOfTheGrid(Path file) throws IOException {
    Path model =
        Files.writeString(
            folder.resolve("proposed.yaml"), Invocation.of("init", file).succeeded().out());
    assertThat(Invocation.of("replay", model, file).succeeded().err())
        .doesNotContain("rejected", "time.origin");
  }

  private static List<String> column(Invocation call, String field) {
    return call.succeeded().records().stream().map(record -> record.get(field).asText()).toList();
  }

  private Invocation replay(String yaml, String data) throws IOException {
    return Invocation.of(
        "replay",
        Files.writeString(folder.resolve("model.yaml"), "name: m\n" + yaml),
        Files.writeString(folder.resolve("data"), data.replace('~', '\n')),
        "--format",
        "json");
  }
}
