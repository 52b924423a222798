package dev.betastream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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
}
