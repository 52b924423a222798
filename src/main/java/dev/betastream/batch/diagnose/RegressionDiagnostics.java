package dev.betastream.batch.diagnose;

import dev.betastream.batch.Sample;
import dev.betastream.batch.fit.Fit;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.equation.Equation;
import dev.betastream.estimation.equation.Prediction;
import dev.betastream.estimation.monitor.TailProbability;
import dev.betastream.kalman.RecursiveLeastSquares;
import dev.betastream.model.Model;
import dev.betastream.records.Diagnosis;
import dev.betastream.records.TestResult;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tests of a regression on a whole file: whether it is stable, and whether its model fits. */
public final class RegressionDiagnostics {
  private static final int FEWEST_ROWS = 6;

  /** Errors whose mean square is below this share of the response's are rounding. */
  private static final double ROUNDING = 1e-26;

  private final Model model;
  private final Sample sample;
  private final Fit fit;

  /** The rows that tell something, as least squares takes them. */
  private final List<RegressionRow> rows;

  private RegressionDiagnostics(Sample sample) {
    this.sample = sample;
    model = sample.model();
    fit = Fit.of(sample, Fit.Method.ML);
    rows =
        Sample.whitened(
                fit.linearised(),
                Objects.requireNonNullElse(fit.report().getAutocorrelation(), 0.0))
            .stream()
            .filter(RegressionRow::isUsable)
            .toList();
  }

  /** Runs every test; Chow's needs the slot of the first row after the break. */
  public static Diagnosis of(Sample sample, @Nullable Long breakSlot, int lags) {
    RegressionDiagnostics tests = new RegressionDiagnostics(sample);
    double[] recursive = tests.recursiveResiduals(tests.rows);
    List<TestResult> results =
        new ArrayList<>(List.of(cusum(recursive), cusumOfSquares(recursive)));
    if (breakSlot != null) {
      results.add(tests.chow(recursive, breakSlot));
    }
    results.add(tests.ljungBox(lags));
    return report(sample.model(), sample.series(), tests.rows.size(), results);
  }

  static Diagnosis report(Model model, String series, long observations, List<TestResult> tests) {
    Diagnosis diagnosis = new Diagnosis();
    diagnosis.setModel(model.name());
    diagnosis.setSeries(series);
    diagnosis.setObservations(observations);
    diagnosis.setTests(tests);
    return diagnosis;
  }

  /**
   * Brown, Durbin and Evans's (1975) test: the largest |w(1) + … + w(j)| / (sd(w) √m (1 + 2j / m))
   * over m recursive residuals w. The p-value is the chance that Brownian motion crosses the lines
   * ±x(1 + 2t) by t = 1.
   */
  private static TestResult cusum(double[] residuals) {
    int count = residuals.length;
    if (count < FEWEST_ROWS) {
      return TestResults.impossible("cusum", "there are too few rows");
    }
    double mean = Arrays.stream(residuals).average().orElseThrow();
    double spread =
        Math.sqrt(Arrays.stream(residuals).map(w -> (w - mean) * (w - mean)).sum() / (count - 1));
    double sum = 0;
    double x = 0;
    for (int j = 1; j <= count; j++) {
      sum += residuals[j - 1];
      x = Math.max(x, Math.abs(sum) / (spread * Math.sqrt(count) * (1 + 2.0 * j / count)));
    }
    double tail = TailProbability.normal(x);
    double pValue =
        x < 0.3
            ? 1 - 0.1465 * x
            : 2
                * (TailProbability.normal(3 * x)
                    + StrictMath.exp(-4 * x * x) * (1 - tail - TailProbability.normal(5 * x))
                    - StrictMath.exp(-16 * x * x) * tail);
    return TestResults.result(
        "cusum",
        x,
        pValue,
        "The coefficients are not constant: a constant fit's errors drift to one side.",
        "There is no sign that a constant fit's errors drift to one side.");
  }

  /**
   * The largest distance of the running share of Σ w² from j / m. Its distribution is Kolmogorov's,
   * corrected for few rows after Edgerton and Wells (1994).
   */
  private static TestResult cusumOfSquares(double[] residuals) {
    int count = residuals.length;
    if (count < FEWEST_ROWS) {
      return TestResults.impossible("cusum-squares", "there are too few rows");
    }
    double total = squares(residuals);
    double sum = 0;
    double distance = 0;
    for (int j = 1; j <= count; j++) {
      sum += residuals[j - 1] * residuals[j - 1];
      distance = Math.max(distance, Math.abs(sum / total - (double) j / count));
    }
    double pairs = count / 2.0 - 1;
    double x = (distance * Math.sqrt(pairs) + 0.67 / Math.sqrt(pairs)) / (1 - 0.65 / pairs);
    double pValue =
        x < 0.2
            ? 1
            : 2
                * IntStream.rangeClosed(1, 40)
                    .mapToDouble(j -> (j % 2 == 1 ? 1 : -1) * StrictMath.exp(-2.0 * j * j * x * x))
                    .sum();
    return TestResults.result(
        "cusum-squares",
        distance,
        pValue,
        "The size of a constant fit's errors changes over time: the noise or a slope is not"
            + " constant.",
        "There is no sign that the size of a constant fit's errors changes.");
  }

  /**
   * Chow's (1960) test: F = (pooled RSS − the two sides' RSS) / k over the two sides' RSS / (n −
   * 2k).
   */
  private TestResult chow(double[] pooled, long breakSlot) {
    double[] before =
        recursiveResiduals(rows.stream().filter(row -> row.position.slot() < breakSlot).toList());
    double[] after =
        recursiveResiduals(rows.stream().filter(row -> row.position.slot() >= breakSlot).toList());
    long spare = (long) before.length + after.length;
    long restrictions = pooled.length - spare;
    String when = model.time().describe(breakSlot);
    if (restrictions <= 0 || spare == 0) {
      return TestResults.impossible("chow", "there are too few rows on one side of " + when);
    }
    double apart = Math.max(squares(before) + squares(after), ROUNDING * squares(pooled));
    double statistic =
        Math.max(0, squares(pooled) - apart) / (double) restrictions / (apart / (double) spare);
    TestResult result =
        TestResults.result(
            "chow",
            statistic,
            TailProbability.fisher(statistic, (double) restrictions, (double) spare),
            "The coefficients from " + when + " on differ from those before.",
            "There is no sign that the coefficients changed at " + when + ".");
    result.setDegreesOfFreedom(restrictions);
    result.setResidualDegreesOfFreedom(spare);
    return result;
  }

  /**
   * Ljung and Box's (1978) test: n (n + 2) Σ r(h)² / (n − h), against χ² with the lags less the
   * fitted parameters.
   */
  private TestResult ljungBox(int wanted) {

    double[] errors =
        fit.parameters == null ? new double[0] : innovations(fit.parameters.equation(sample));
    int count = errors.length;
    int fitted = sample.layout().freeParameters().size();
    int lags = Math.max(Math.min(wanted, count / 5), fitted + 1);
    if (count < Math.max(FEWEST_ROWS, 2 * lags)) {
      return TestResults.impossible("ljung-box", "there are too few rows");
    }
    double mean = Arrays.stream(errors).average().orElseThrow();
    double[] centred = Arrays.stream(errors).map(error -> error - mean).toArray();
    double total = squares(centred);
    double statistic = 0;
    for (int lag = 1; lag <= lags; lag++) {
      double products = 0;
      for (int t = lag; t < count; t++) {
        products += centred[t] * centred[t - lag];
      }
      statistic += count * (count + 2.0) * (products / total) * (products / total) / (count - lag);
    }
    TestResult result =
        TestResults.result(
            "ljung-box",
            statistic,
            TailProbability.chiSquared(statistic, lags - fitted),
            "The model's errors follow from earlier ones: add a lag or a seasonal term, or let"
                + " coefficients drift.",
            "There is no sign that the model's errors follow from earlier ones.");
    result.setDegreesOfFreedom((long) lags - fitted);
    return result;
  }

  private double[] recursiveResiduals(List<RegressionRow> some) {
    RecursiveLeastSquares squares = new RecursiveLeastSquares(sample.layout().size());
    return standardised(
        some,
        row -> {
          double residual = squares.add(row.regressors, row.response, 1 / row.weight);
          return new RowError(squares.error(), residual);
        });
  }

  private double[] innovations(Equation equation) {
    return standardised(
        sample.rows(),
        row -> {
          Prediction prediction = equation.take(row);
          return new RowError(
              prediction.error(), prediction.error() / Math.sqrt(prediction.linkVariance()));
        });
  }

  /** A row's prediction error, and the same over its standard deviation; NaN if it has none. */
  private record RowError(double raw, double standardised) {}

  /** The rows' standardised errors, in order; all zero if they are only rounding. */
  private double[] standardised(
      List<RegressionRow> some, Function<RegressionRow, RowError> filter) {
    DoubleStream.Builder errors = DoubleStream.builder();
    double squares = 0;
    for (RegressionRow row : some) {
      RowError error = filter.apply(row);
      if (!Double.isNaN(error.raw())) {
        errors.add(error.standardised());
        squares += error.raw() * error.raw();
      }
    }
    double[] all = errors.build().toArray();
    return squares < ROUNDING * all.length * sample.responseSquare() ? new double[all.length] : all;
  }

  private static double squares(double[] values) {
    return Arrays.stream(values).map(value -> value * value).sum();
  }
}
