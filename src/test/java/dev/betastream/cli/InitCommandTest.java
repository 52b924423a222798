package dev.betastream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.random.RandomDataGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InitCommandTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "examples/road-casualties/data.csv | series: seat | {field: month, step: 1mo} | casualties"
            + " ~ km + petrol",
        "examples/nile/data.csv | name: data | {field: year, format: year, step: 1y} | flow ~ 1",
        "examples/wind/data.csv | series: station | {field: date, step: 1d} | knots ~ 1",
        "src/test/resources/data/us-macro.csv | name: us-macro | {field: quarter, step: 3mo} |"
            + " realgdp ~ realcons",
        "src/test/resources/data/stock-returns.csv | series: index | {field: day, format: index,"
            + " step: 1} | ret ~ dax",
        "src/test/resources/cases/input-grace/data.jsonl | series: shop | {field: day, step: 1d} |"
            + " y ~ 1"
      })
  void proposesAModelThatRuns(Path data, String series, String time, String formula)
      throws IOException {
    assertThat(proposalThatRuns(data)).contains(series, "time: " + time, "formula: " + formula);
  }

  @Test
  void copesWithAFileAsSavedAndSaysWhatItGuessed() throws IOException {
    Path data =
        Files.write(
            folder.resolve("Q1 sales.csv"),
            List.of(
                "Report",
                "",
                "Day;Net: #1;no",
                "01/03/2024;1,5;3",
                "02/03/2024;2,5;4",
                "03/03/2024;2;1"));
    assertThat(proposalThatRuns(data))
        .contains("# CHECK", "format: d/M/yyyy, step: 1d", "`Net: #1` ~ no");
  }

  private String proposalThatRuns(Path data) throws IOException {
    String proposal = Invocation.of("init", data).succeeded().out();
    assertThat(
            Invocation.of("replay", Files.writeString(folder.resolve("model.yaml"), proposal), data)
                .succeeded()
                .err())
        .isEmpty();
    return proposal;
  }

  @Test
  void initProposesAndCheckSuggestsCountsSeasonsAndCodes(@TempDir Path folder) throws IOException {
    RandomDataGenerator random = new RandomDataGenerator(1);
    Path data =
        Files.write(
            folder.resolve("d.csv"),
            Stream.concat(
                    Stream.of("day,units,layout"),
                    IntStream.range(0, 700)
                        .mapToObj(
                            day -> {
                              int layout = random.nextInt(3);
                              return LocalDate.of(2020, 1, 1).plusDays(day)
                                  + ","
                                  + random.nextPoisson(
                                      (day % 7 == 0 ? 9 : 3) * (layout == 1 ? 2 : 1))
                                  + ","
                                  + layout;
                            }))
                .toList());
    assertThat(Invocation.of("init", data).out())
        .contains("units ~ factor(layout) + season(7)", "family: negative-binomial");
    Path model =
        Files.writeString(
            folder.resolve("m.yaml"),
            "{name: m, time: {field: day, step: 1d}, formula: units ~ layout}");
    assertThat(Invocation.of("check", model, data).out())
        .contains("try family: negative-binomial", "add season(7)", "try factor(layout)");
  }
}
