package dev.betastream.batch.diagnose;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.monitor.TailProbability;
import dev.betastream.estimation.panel.CrossProducts;
import dev.betastream.estimation.panel.NormalEquations;
import dev.betastream.estimation.panel.PanelMethod;
import dev.betastream.estimation.panel.PanelRows;
import dev.betastream.kalman.Vectors;
import dev.betastream.model.Model;
import dev.betastream.model.PanelStructure;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Diagnosis;
import dev.betastream.records.TestResult;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;

/** The tests that choose a panel's estimator (Balestra 1980; Monfort 2020). */
public final class PanelDiagnostics {
  private final Model model;
  private final PanelStructure structure;
  private final PanelRows data;
  private final int width;
  private final double rows;
  private final NormalEquations pooled;
  private final double[] residuals;
  private final Map<String, CrossProducts> byUnit = new LinkedHashMap<>();

  /** Whether Hausman's test has been made, can be trusted, and finds nothing. */
  private boolean allowsRandom;

  private PanelDiagnostics(Model model, PanelStructure structure, PanelRows data, int width) {
    this.model = model;
    this.structure = structure;
    this.data = data;
    this.width = width;
    rows = data.vectors.size();
    CrossProducts all = new CrossProducts();
    for (int row = 0; row < rows; row++) {
      all.addCentred(data.vectors.get(row));
      byUnit
          .computeIfAbsent(data.units.get(row), unit -> new CrossProducts())
          .addCentred(data.vectors.get(row));
    }
    pooled = all.leastSquares(width);
    double[] uncentred =
        data.vectors.stream()
            .mapToDouble(row -> pooled.residual(Arrays.copyOf(row, width)))
            .toArray();
    double intercept = Arrays.stream(uncentred).average().orElse(0);
    residuals = Arrays.stream(uncentred).map(each -> each - intercept).toArray();
  }

  public static Diagnosis of(Model model, PanelStructure structure, String series, PanelRows data) {
    if (data.layout == null) {
      return RegressionDiagnostics.report(
          model,
          series,
          0,
          Stream.of("effects", "breusch-pagan", "hausman", "poolability")
              .map(name -> TestResults.impossible(name, "there is no usable row"))
              .toList());
    }
    PanelDiagnostics tests = new PanelDiagnostics(model, structure, data, data.layout.size());
    TestResult effects = tests.effects();
    TestResult hausman = tests.hausman();
    TestResult poolability = tests.poolability();
    Diagnosis diagnosis =
        RegressionDiagnostics.report(
            model,
            series,
            data.vectors.size(),
            List.of(effects, tests.breuschPagan(), hausman, poolability));
    diagnosis.setSuggestedEstimator(
        TestResults.isSignificant(poolability) && tests.suitsSur()
            ? "sur"
            : tests.allowsRandom ? "random" : "fixed");
    return diagnosis;
  }

  /**
   * F = (pooled RSS − within RSS) / m over the within estimator's noise, where the effects add m
   * parameters.
   */
  private TestResult effects() {
    try {
      PanelMethod.Solution fixed =
          data.solvedBy(model, structure.with(PanelStructure.Estimator.FIXED));
      return fisher(
          "effects",
          pooled.squares(),
          rows - 1 - pooled.rank(),
          requireNonNull(fixed.slopes()).squares(),
          degrees(fixed),
          "The "
              + members()
              + " differ in level, so keep their effects; hausman says whether fixed or random.",
          "There is no sign that the "
              + members()
              + " differ in level, so estimator: random, or one regression on all rows, will do.");
    } catch (Rejection cause) {
      return TestResults.impossible("effects", cause.getMessage());
    }
  }

  /**
   * Breusch and Pagan (1980): n² / (2 (Σ T² − n)) × (Σ (a group's sum of residuals)² / RSS − 1)²,
   * for each kind of effect.
   */
  private TestResult breuschPagan() {
    double statistic =
        (structure.byUnit() ? multiplier(data.units) : 0)
            + (structure.byTime() ? multiplier(data.periods) : 0);
    if (!Double.isFinite(statistic)) {
      return TestResults.impossible(
          "breusch-pagan",
          "it needs " + members() + " with several rows, and errors that are not all zero");
    }
    return TestResults.chiSquared(
        "breusch-pagan",
        statistic,
        structure.byUnit() && structure.byTime() ? 2 : 1,
        "The errors of the same "
            + members()
            + " are alike, so estimator: random or fixed is better than one regression on all"
            + " rows.",
        "There is no sign of random effects, so one regression on all rows will do.");
  }

  private double multiplier(List<?> groups) {
    Map<Object, DoubleSummaryStatistics> sums = new HashMap<>();
    IntStream.range(0, residuals.length)
        .forEach(
            row ->
                sums.computeIfAbsent(groups.get(row), key -> new DoubleSummaryStatistics())
                    .accept(residuals[row]));
    double pairs =
        sums.values().stream()
                .mapToDouble(each -> (double) each.getCount() * (double) each.getCount())
                .sum()
            - rows;
    double excess =
        sums.values().stream().mapToDouble(each -> each.getSum() * each.getSum()).sum()
                / pooled.squares()
            - 1;
    return rows * rows / (2 * pairs) * excess * excess;
  }

  /**
   * Hausman (1978): g' (V(within) − V(random))⁻¹ g for the difference g of the slopes. As in R's
   * plm, each V has its own regression's residual variance, and a negative form loses its sign.
   */
  private TestResult hausman() {
    PanelMethod.Solution fixed;
    NormalEquations random;
    try {
      fixed = data.solvedBy(model, structure.with(PanelStructure.Estimator.FIXED));
      random =
          requireNonNull(
              data.solvedBy(model, structure.with(PanelStructure.Estimator.RANDOM)).slopes());
    } catch (Rejection cause) {
      return TestResults.impossible(
          "hausman",
          "random effects of the periods need a balanced panel, so use estimator: fixed");
    }
    NormalEquations within = requireNonNull(fixed.slopes());
    int[] shared =
        IntStream.range(1, width)
            .filter(i -> within.determines(i) && random.determines(i))
            .toArray();
    double withinNoise = within.squares() / degrees(fixed);
    double randomNoise = random.squares() / (rows - 1 - random.rank());
    DMatrixRMaj spread = new DMatrixRMaj(shared.length, shared.length);
    DMatrixRMaj difference = new DMatrixRMaj(shared.length, 1);
    // In units of the within estimator's standard errors, which leave the form as it is.
    double[] scales =
        Arrays.stream(shared)
            .mapToDouble(i -> Math.sqrt(withinNoise * within.inverse(i, i)))
            .toArray();
    for (int a = 0; a < shared.length; a++) {
      difference.set(a, (within.value(shared[a]) - random.value(shared[a])) / scales[a]);
      for (int b = 0; b < shared.length; b++) {
        spread.set(
            a,
            b,
            (withinNoise * within.inverse(shared[a], shared[b])
                    - randomNoise * random.inverse(shared[a], shared[b]))
                / scales[a]
                / scales[b]);
      }
    }
    DMatrixRMaj solved = new DMatrixRMaj(shared.length, 1);
    if (shared.length == 0
        || degrees(fixed) < 1
        || MatrixFeatures_DDRM.hasUncountable(spread)
        || !CommonOps_DDRM.solve(spread, difference, solved)) {
      return TestResults.impossible(
          "hausman",
          "it needs a slope that both estimators determine, and errors that are not all zero");
    }
    double form = Vectors.dot(difference.data, solved.data);
    String unreliable =
        "The statistic came out negative and is shown without its sign, so the test is unreliable"
            + " here; estimator: fixed is the safe choice.";
    TestResult result =
        TestResults.chiSquared(
            "hausman",
            Math.abs(form),
            shared.length,
            form < 0
                ? unreliable
                : "The effects go with the regressors, which biases random effects; use estimator:"
                    + " fixed.",
            form < 0
                ? unreliable
                : "There is no sign that the effects go with the regressors; use estimator: random,"
                    + " which is more precise.");
    allowsRandom = form >= 0 && !TestResults.isSignificant(result);
    return result;
  }

  /** Chow's F test of common slopes against each unit's own, with unit effects in both. */
  private TestResult poolability() {
    DMatrixRMaj within = new DMatrixRMaj(width, width);
    double squares = 0;
    double degrees = 0;
    for (CrossProducts unit : byUnit.values()) {
      NormalEquations own = unit.leastSquares(width);
      squares += own.squares();
      degrees += unit.weight() - 1 - own.rank();
      CommonOps_DDRM.addEquals(within, unit.products(width));
    }
    NormalEquations common = new NormalEquations(within, new double[width]);
    return fisher(
        "poolability",
        common.squares(),
        rows - byUnit.size() - common.rank(),
        squares,
        degrees,
        "The units' slopes differ, so common ones are only an average; "
            + (suitsSur()
                ? "use estimator: sur."
                : "there are too many units for SUR, so for each one's own use a regression with"
                    + " the unit as its series, and fit --pool."),
        "There is no sign that the units' slopes differ, so estimator: fixed or random will do.");
  }

  private boolean suitsSur() {
    return byUnit.size() * width <= Limits.SUR_COEFFICIENTS
        && Set.copyOf(data.periods).size() > byUnit.size();
  }

  private String members() {
    return !structure.byTime() ? "units" : structure.byUnit() ? "units or periods" : "periods";
  }

  private static double degrees(PanelMethod.Solution fixed) {
    return requireNonNull(fixed.within()).degrees() - requireNonNull(fixed.slopes()).rank();
  }

  /**
   * Of a restricted fit against a free one, each with its residuals' sum of squares and degrees of
   * freedom.
   */
  private static TestResult fisher(
      String name,
      double restricted,
      double restrictedDegrees,
      double free,
      double freeDegrees,
      String found,
      String notFound) {
    long tested = Math.round(restrictedDegrees - freeDegrees);
    long left = Math.round(freeDegrees);
    if (tested < 1 || left < 1) {
      return TestResults.impossible(name, "it needs more units, or more rows for each");
    }
    double statistic = Math.max(0, restricted - free) / (double) tested / (free / (double) left);
    TestResult result =
        TestResults.result(
            name,
            statistic,
            TailProbability.fisher(statistic, (double) tested, (double) left),
            found,
            notFound);
    result.setDegreesOfFreedom(tested);
    result.setResidualDegreesOfFreedom(left);
    return result;
  }
}
