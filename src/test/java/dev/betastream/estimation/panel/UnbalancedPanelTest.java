package dev.betastream.estimation.panel;

import static dev.betastream.Models.coefficient;
import static dev.betastream.Models.last;
import static dev.betastream.Models.model;
import static dev.betastream.Models.results;
import static dev.betastream.estimation.panel.PanelTest.PANEL;
import static dev.betastream.estimation.panel.PanelTest.records;
import static dev.betastream.estimation.panel.PanelTest.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.Models;
import dev.betastream.engine.Engine;
import dev.betastream.engine.OrderedSeries;
import dev.betastream.kalman.Vectors;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.PanelStructure;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Estimate;
import dev.betastream.records.FitReport;
import dev.betastream.records.Rejected;
import dev.betastream.state.SideKeys;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

class UnbalancedPanelTest {
  @Test
  void randomEffectsAreGeneralisedLeastSquaresUnderTheirOwnVariances() {
    List<double[]> rows = rows(1, 9, 8, 0.3, t -> 2);
    Estimate estimate = last(Estimate.class, PANEL + "estimator: random", records(rows));
    SimpleMatrix values =
        generalised(
            rows,
            row -> new double[] {1, row[2]},
            (a, b) ->
                a[1] != b[1]
                    ? 0
                    : estimate.getUnitVariance()
                        + (a[0] == b[0] ? estimate.getNoiseVariance() : 0));
    assertThat(estimate.getObservations()).isEqualTo(rows.size());
    assertThat(coefficient(estimate, "intercept").getValue())
        .isCloseTo(values.get(0), within(1e-10));
    assertThat(coefficient(estimate, "x").getValue()).isCloseTo(values.get(1), within(1e-10));
  }

  @Test
  void withAHalfLifeEveryUnitHasItsOwnWeightAndTheStateStaysBounded() throws Rejection {
    Model model = model(PANEL + "estimator: random\nhalf-life: 6\nforecast: {horizon: 0}");
    Map<String, byte[]> parts = new HashMap<>();
    OrderedSeries ordered =
        ModelKinds.engine(model, Set.of()).start("all", Models.sideStoreOn(parts));
    List<SpecificRecord> results = new ArrayList<>();
    for (String record : records(rows(2, 9000, 16, 0.5, t -> 2))) {
      results.addAll(Models.step(ordered, Models.reading(model, record)));
    }
    Estimate end = (Estimate) results.get(results.size() - 1);
    assertThat(parts.get(SideKeys.PANEL_METHOD).length).isLessThan(Limits.OUTPUT_BYTES / 2);
    assertThat(coefficient(end, "x").getValue()).isCloseTo(2, within(0.03));
    assertThat(end.getUnitVariance()).isCloseTo(3, within(0.2));
  }

  @Test
  void surWeighsEachPeriodByTheUnitsThatItHad() {
    List<double[]> rows = rows(3, 3, 60, 0.2, t -> 2);
    rows.removeIf(row -> row[1] == 2 && row[0] < 10);
    Model model = model(PANEL + "estimator: sur");
    SeeminglyUnrelatedRegressions method = new SeeminglyUnrelatedRegressions();
    Estimate estimate = estimateBy(model, method, rows);
    FitReport report = new FitReport();
    method.describe(report);
    ToDoubleBiFunction<double[], double[]> errors =
        (a, b) ->
            report
                .getNoiseCovariance()
                .get(report.getNoiseCovarianceNames().indexOf("" + (int) a[1]))
                .get(report.getNoiseCovarianceNames().indexOf("" + (int) b[1]));
    Function<double[], double[]> design =
        row ->
            IntStream.range(0, 6)
                .mapToDouble(c -> c / 2 != (int) row[1] ? 0 : c % 2 == 0 ? 1 : row[2])
                .toArray();
    SimpleMatrix values =
        generalised(rows, design, (a, b) -> a[0] == b[0] ? errors.applyAsDouble(a, b) : 0);
    for (int c = 0; c < 6; c++) {
      assertThat(coefficient(estimate, c / 2 + (c % 2 == 0 ? ":intercept" : ":x")).getValue())
          .isCloseTo(values.get(c), within(1e-9));
    }
    SimpleMatrix alone = generalised(rows, design, (a, b) -> a[0] == b[0] && a[1] == b[1] ? 1 : 0);
    ToDoubleFunction<double[]> residual =
        row -> row[3] - Vectors.dot(design.apply(row), alone.getDDRM().data);
    assertThat(errors.applyAsDouble(new double[] {0, 0}, new double[] {0, 2}))
        .isCloseTo(
            rows.stream()
                    .filter(a -> a[1] == 0)
                    .flatMapToDouble(
                        a ->
                            rows.stream()
                                .filter(b -> b[1] == 2 && b[0] == a[0])
                                .mapToDouble(
                                    b -> residual.applyAsDouble(a) * residual.applyAsDouble(b)))
                    .sum()
                / Math.sqrt(
                    (double) rows.stream().filter(a -> a[1] == 0).count()
                        * (double) rows.stream().filter(b -> b[1] == 2).count()),
            within(1e-9));
  }

  @Test
  void surIntervalsHoldWithHolesAndStronglyCorrelatedErrors() {
    Random random = new Random(1);
    Model model = model(PANEL + "estimator: sur\nalerts: false");
    int covered = 0;
    for (int panel = 0; panel < 20; panel++) {
      List<double[]> rows = new ArrayList<>();
      for (int t = 0; t < 40; t++) {
        double shared = random.nextGaussian();
        for (int unit = 0; unit < 6; unit++) {
          double x = random.nextGaussian();
          if (random.nextDouble() > 0.15) {
            rows.add(new double[] {t, unit, x, 2 * x + shared + 0.3 * random.nextGaussian()});
          }
        }
      }
      Estimate estimate = estimateBy(model, new SeeminglyUnrelatedRegressions(), rows);
      for (int unit = 0; unit < 6; unit++) {
        Coefficient slope = coefficient(estimate, unit + ":x");
        covered += Math.abs(slope.getValue() - 2) < 1.96 * slope.getStdError() ? 1 : 0;
      }
    }
    assertThat(covered).isGreaterThan(110);
  }

  @Test
  void surInMorePatternsThanCanBeStoredStillUsesEveryRow() {
    List<double[]> rows = rows(4, 60, 120, 0.1, t -> 2);
    SeeminglyUnrelatedRegressions method = new SeeminglyUnrelatedRegressions();
    Estimate estimate = estimateBy(model(PANEL + "estimator: sur\nalerts: false"), method, rows);
    assertThat(method.patterns.sums.keySet())
        .filteredOn(units -> units.size() > 1)
        .hasSizeBetween(5, 30);
    assertThat(estimate.getObservations()).isEqualTo(rows.size());
    assertThat(estimate.getCoefficients())
        .filteredOn(each -> each.getName().endsWith(":x"))
        .hasSize(60)
        .allSatisfy(each -> assertThat(each.getValue()).isCloseTo(2, within(0.6)));
  }

  @Test
  void aUnitNeedsOnlyTheFieldsOfItsOwnFormula() {
    List<String> records = new ArrayList<>(records(rows(5, 2, 30, 0, t -> 2)));
    records.replaceAll(each -> each.contains("'u': 1") ? each.replace("'x'", "'z'") : each);
    records.add("{'t': 30, 'u': 7, 'x': 1, 'y': 1}");
    String yaml =
        PANEL.replace("formula: y ~ x", "formulas: {0: y ~ x, 1: z ~ y}") + "estimator: sur";
    assertThat(Models.names(last(Estimate.class, yaml, records)))
        .containsExactly("0:intercept", "0:x", "1:intercept", "1:y");
    assertThat(results(Rejected.class, yaml, records))
        .singleElement()
        .satisfies(each -> assertThat(each.getMessage()).contains("not under formulas"));
  }

  private static Estimate estimateBy(Model model, PanelMethod method, List<double[]> rows) {
    OrderedSeries series =
        new Engine(
                model,
                parameters ->
                    new PanelFactory(
                        model, (PanelStructure) model.structure(), false, name -> method))
            .start("all");
    List<SpecificRecord> results = new ArrayList<>();
    try {
      for (String record : records(rows)) {
        results.addAll(Models.step(series, Models.reading(model, record)));
      }
    } catch (Rejection e) {
      throw new AssertionError(e);
    }
    series.release(results::add);
    return (Estimate) results.get(results.size() - 1);
  }

  private static SimpleMatrix generalised(
      List<double[]> rows,
      Function<double[], double[]> design,
      ToDoubleBiFunction<double[], double[]> covariance) {
    SimpleMatrix inverse =
        new SimpleMatrix(
                rows.stream()
                    .map(
                        a ->
                            rows.stream()
                                .mapToDouble(b -> covariance.applyAsDouble(a, b))
                                .toArray())
                    .toArray(double[][]::new))
            .invert();
    SimpleMatrix x = new SimpleMatrix(rows.stream().map(design).toArray(double[][]::new));
    SimpleMatrix weighted = x.transpose().mult(inverse);
    return weighted
        .mult(x)
        .solve(weighted.mult(new SimpleMatrix(rows.stream().mapToDouble(row -> row[3]).toArray())));
  }
}
