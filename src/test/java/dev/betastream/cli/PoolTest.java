package dev.betastream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.betastream.Models;
import dev.betastream.records.Estimate;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PoolTest {
  @TempDir Path folder;

  /** Series begin on different weekdays, and must still share a reference level. */
  @Test
  void aNewSeriesPredictsFromItsFirstRecordAndThenLearnsItsOwn() throws IOException {
    Path plain =
        Files.writeString(
            folder.resolve("plain.yaml"),
            "{name: m, series: s, time: {field: t, step: 1d}, formula: y ~ x + factor(weekday())}");
    Path pooled = folder.resolve("pooled.yaml");
    Random random = new Random(1);
    String old =
        IntStream.range(0, 40)
            .mapToObj(i -> rows("old" + i, i % 7, -1 + 0.3 * random.nextGaussian(), random))
            .collect(Collectors.joining());
    Invocation fit =
        Invocation.withInput(
                "s,t,x,y\nshort,2024-01-01,1,1\n" + old,
                "fit",
                plain,
                "-",
                "--pool",
                "--out",
                pooled)
            .succeeded();
    assertThat(fit.err()).contains("1 of 41 series are left out");
    assertThat(fit.out()).contains("betweenSd");

    List<JsonNode> estimates =
        Invocation.withInput(
                "s,t,x,y\n" + rows("new", 5, -1.6, random),
                "replay",
                pooled,
                "-",
                "--format",
                "json")
            .succeeded()
            .records();

    assertThat(estimates.get(0).get("predicted").asDouble())
        .isCloseTo(estimates.get(0).get("observed").asDouble(), within(1.5));
    assertThat(estimates.get(0).at("/coefficients/1/value").asDouble()).isCloseTo(-1, within(0.7));
    assertThat(estimates.get(59).at("/coefficients/1/value").asDouble())
        .isCloseTo(-1.6, within(0.1));
  }

  @Test
  void aPoolThatIsWrittenByHandIsThePriorOfTheFirstRow() {
    Estimate first =
        Models.last(
            Estimate.class,
            "formula: y ~ x1\n"
                + "pool: {terms: [x1, intercept], mean: [2, 1], covariance: [[1, 0.5], [0.5, 4]]}\n"
                + Models.CONSTANT,
            List.of(Models.record(0, 0, 3)));
    assertThat(first.getPredicted()).isCloseTo(7, within(1e-9));
    assertThat(first.getPredictionVariance()).isCloseTo(9 + 3 + 4 + 1, within(1e-9));
  }

  @Test
  void oneSeriesIsNoPool() throws IOException {
    Path model = Files.writeString(folder.resolve("one.yaml"), "{name: m, formula: y ~ 1}");
    assertThat(Invocation.withInput("y\n1\n2\n", "fit", model, "-", "--pool").err())
        .contains("needs two series");
  }

  @Test
  void aFitHasThePoolsReferenceLevel() throws IOException {
    Path model =
        Files.writeString(
            folder.resolve("levels.yaml"),
            "{name: m, series: s, time: {field: t, step: 1d}, formula: y ~ x + weekday(),"
                + " coefficients: {default: {dynamics: constant}}}");
    Path pooled = folder.resolve("pooled.yaml");
    Random random = new Random(1);
    String late = rows("b", 4, -1, random);
    Invocation.withInput(
            "s,t,x,y\n" + rows("a", 0, -1, random) + late,
            "fit",
            model,
            "-",
            "--pool",
            "--out",
            pooled)
        .succeeded();
    assertThat(Invocation.withInput("s,t,x,y\n" + late, "fit", pooled, "-").succeeded().out())
        .contains("=Fri")
        .doesNotContain("=Mon");
  }

  private static String rows(String series, int firstDay, double slope, Random random) {
    StringBuilder rows = new StringBuilder();
    for (int day = firstDay; day < firstDay + 60; day++) {
      double x = random.nextGaussian();
      rows.append(
          series
              + ","
              + LocalDate.of(2024, 1, 1).plusDays(day)
              + ","
              + x
              + ","
              + (10 + slope * x + (day % 7 > 4 ? 5 : 0) + 0.2 * random.nextGaussian())
              + "\n");
    }
    return rows.toString();
  }
}
