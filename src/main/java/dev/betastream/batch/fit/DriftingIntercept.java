package dev.betastream.batch.fit;

import dev.betastream.batch.FittedParameters;
import dev.betastream.batch.Sample;
import dev.betastream.estimation.component.Components;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.Centres;
import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.RecursiveLeastSquares;
import dev.betastream.model.dynamics.CoefficientDynamics;
import dev.betastream.model.dynamics.ResponseLaw;
import dev.betastream.model.formula.Term;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.NumberText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The classical estimators for a random-walk intercept with constant slopes (Bru and Ruget 1983,
 * section III.2). Differencing removes the intercept and leaves MA(1) errors, with noise = θσ² and
 * drift = (1 − θ)²σ². Their covariance is tridiagonal, so each estimator takes time in proportion
 * to the rows. A difference over n steps has n times the drift.
 */
final class DriftingIntercept {
  private static final int GRID = 40;
  private static final double AT_BOUND = 1e-4;

  /** The filter needs some noise; this share of the drift stands in for none. */
  private static final double NO_NOISE = 1e-12;

  private final Sample sample;
  private final int intercept;
  private final List<RegressionRow> rows;

  private final List<String> warnings = new ArrayList<>();

  private record Variances(double noise, double drift) {}

  private DriftingIntercept(Sample sample, int intercept) {
    this.sample = sample;
    this.intercept = intercept;
    rows = sample.usable();
  }

  static Fit fit(Sample sample, Fit.Method method) {
    DriftingIntercept estimator = new DriftingIntercept(sample, interceptOf(sample, method));
    CoefficientLayout layout = sample.layout();
    boolean noiseGiven = !Double.isNaN(sample.parameters().noise());
    boolean driftGiven = layout.freeParameters().size() == 0;
    if (method == Fit.Method.COOLEY_PRESCOTT && noiseGiven && driftGiven) {
      Fit fit =
          new Fit(
              sample,
              method,
              new FittedParameters(
                  sample.parameters().noise(), new double[0], new double[0], Centres.NONE),
              0);
      fit.report()
          .setTheta(
              theta(
                  new Variances(
                      sample.parameters().noise(),
                      layout
                          .declaredDynamics()
                          .get(estimator.intercept)
                          .process()
                          .variance()
                          .get(0))));
      return fit;
    }
    if (noiseGiven || driftGiven) {
      throw new ModelException(
          "--method "
              + method
              + " estimates both the noise and the intercept's variance; leave both to auto"
              + (method == Fit.Method.COOLEY_PRESCOTT ? ", or give both" : ""));
    }
    return estimator.estimate(method);
  }

  private static int interceptOf(Sample sample, Fit.Method method) {
    CoefficientLayout layout = sample.layout();
    String need =
        "--method "
            + method
            + " needs a random-walk intercept and constant slopes, with no priors, but ";
    String remedy =
        "; use coefficients: {default: {dynamics: constant}, intercept: {dynamics: random-walk}},"
            + " or --method ml";
    if (!sample.parameters().law().equals(ResponseLaw.GAUSSIAN)
        || sample.model().formula().extras().weight() != null
        || Components.arePresent(sample.model())) {
      throw new ModelException(
          "--method "
              + method
              + " rests on differences of white noise, so it cannot go with a family, a season,"
              + " autocorrelation or noise-weight; use --method ml");
    }
    if (!sample.parameters().joint().isEmpty()) {
      throw new ModelException(need + "the model has a joint block" + remedy);
    }
    int intercept = -1;
    for (int i = 0; i < layout.size(); i++) {
      CoefficientDynamics declared = layout.declaredDynamics().get(i);
      boolean isIntercept = layout.name(i).equals(Term.intercept().name());
      if (declared.process().prior() != null) {
        throw new ModelException(need + layout.name(i) + " has a prior" + remedy);
      }
      if (isIntercept
          ? declared.kind() != CoefficientDynamics.Kind.RANDOM_WALK
          : !(declared.isConstant() && declared.process().states() == 1)) {
        throw new ModelException(need + layout.name(i) + " is " + declared.kind().label() + remedy);
      }
      intercept = isIntercept ? i : intercept;
    }
    if (intercept < 0) {
      throw new ModelException(need + "the formula has no intercept");
    }
    return intercept;
  }

  private Fit estimate(Fit.Method method) {
    Differences plain = differences(0, 1, false);
    if (plain.spare() < 2) {
      return new Fit(sample, method, null, 0);
    }
    Variances found = method == Fit.Method.TWO_STEP ? byMoments(plain) : byLikelihood();
    double noise =
        Math.max(
            found.noise(),
            Math.max(
                NO_NOISE * found.drift(), LikelihoodSurface.ROUNDING * sample.responseSquare()));
    double[] references = new double[sample.layout().size()];
    references[intercept] = found.drift();
    Fit fit =
        new Fit(
            sample,
            method,
            new FittedParameters(noise, new double[1], references, Centres.NONE),
            2);
    fit.report().setNoiseVariance(found.noise());
    fit.report().setTheta(ResultRecords.known(theta(found)));
    if (method == Fit.Method.REINSEL) {
      fit.report()
          .getCoefficients()
          .removeIf(each -> each.getName().equals(Term.intercept().name()));
    }
    warnings.forEach(fit::warn);
    return fit;
  }

  /** Reinsel's profile likelihood in theta, searched as sin² so that both ends can be reached. */
  private Variances byLikelihood() {
    ToDoubleFunction<double[]> logLikelihood =
        angle -> profile(StrictMath.pow(StrictMath.sin(angle[0]), 2));
    double[] start =
        IntStream.range(0, GRID)
            .mapToObj(i -> new double[] {(i + 0.5) * Math.PI / 2 / GRID})
            .max(Comparator.comparingDouble(logLikelihood))
            .orElseThrow();
    double theta =
        StrictMath.pow(
            StrictMath.sin(TrustRegionOptimizer.maximise(logLikelihood, start, 1e-7).point()[0]),
            2);
    if (theta < AT_BOUND && Double.isFinite(profile(0))) {
      theta = 0;
      warnings.add(
          "Theta is at 0, so the noise variance is at zero: drift alone explains the errors.");
    } else if (theta > 1 - AT_BOUND || profile(1) >= profile(theta)) {
      theta = 1;
      warnings.add(
          "Theta is at 1, so the variance of intercept is at zero: the data show no drift in it.");
    }
    double drift = (1 - theta) * (1 - theta);
    double scale = differences(theta, drift, true).squares() / (rows.size() - 1);
    return new Variances(theta * scale, drift * scale);
  }

  /**
   * The profile log likelihood, −((T − 1) log S²(θ) + log det) / 2, where S² is the weighted mean
   * square.
   */
  private double profile(double theta) {
    Differences fitted = differences(theta, (1 - theta) * (1 - theta), true);
    return -((rows.size() - 1) * StrictMath.log(fitted.squares() / (rows.size() - 1))
            + fitted.logDeterminant())
        / 2;
  }

  /**
   * The two-step method: the residuals' variance is drift + 2 noise, and their first autocovariance
   * is −noise.
   */
  private Variances byMoments(Differences plain) {
    double[] residuals = new double[rows.size() - 1];
    for (int t = 1; t < rows.size(); t++) {
      plain.filter().predict(change(t));
      residuals[t - 1] =
          rows.get(t).response - rows.get(t - 1).response - plain.filter().predicted();
    }
    double mean = Arrays.stream(residuals).average().orElseThrow();
    double squares = 0;
    double products = 0;
    for (int t = 0; t < residuals.length; t++) {
      squares += (residuals[t] - mean) * (residuals[t] - mean);
      products += t == 0 ? 0 : (residuals[t] - mean) * (residuals[t - 1] - mean);
    }
    double noise = -products / plain.spare();
    long span = rows.get(residuals.length).position.step() - rows.get(0).position.step();
    double drift =
        span == 0 ? 0 : (squares / plain.spare() - 2 * noise) * residuals.length / (double) span;
    return new Variances(
        atLeastZero(noise, "the noise variance"), atLeastZero(drift, "the variance of intercept"));
  }

  private double atLeastZero(double variance, String what) {
    if (variance < 0) {
      warnings.add(
          "The estimate of "
              + what
              + " is negative, "
              + NumberText.of(variance, 4)
              + ", and is set to zero.");
    }
    return Math.max(0, variance);
  }

  /**
   * Least squares on the differences.
   *
   * @param spare their number less the rank of the slopes
   */
  private record Differences(
      KalmanFilter filter, double squares, double logDeterminant, int spare) {}

  /** If weighted, the differences are first whitened by the LDL' factor of their covariance. */
  private Differences differences(double noise, double drift, boolean weighted) {
    RecursiveLeastSquares fit = new RecursiveLeastSquares(sample.layout().size());
    double[] before = new double[sample.layout().size()];
    double responseBefore = 0;
    double pivot = 1;
    double logDeterminant = 0;
    for (int t = 1; t < rows.size(); t++) {
      double carry = t == 1 ? 0 : noise / pivot;
      long steps = rows.get(t).position.step() - rows.get(t - 1).position.step();
      pivot = weighted ? 2 * noise + (double) steps * drift - carry * noise : 1;
      double[] regressors = change(t);
      for (int i = 0; i < regressors.length; i++) {
        regressors[i] += carry * before[i];
      }
      double response = rows.get(t).response - rows.get(t - 1).response + carry * responseBefore;
      fit.add(regressors, response, pivot);
      logDeterminant += StrictMath.log(pivot);
      before = regressors;
      responseBefore = response;
    }
    return new Differences(fit.filter(), fit.squares(), logDeterminant, fit.residuals());
  }

  private double[] change(int row) {
    double[] change = new double[sample.layout().size()];
    Arrays.setAll(change, i -> rows.get(row).regressors[i] - rows.get(row - 1).regressors[i]);
    return change;
  }

  /** The root within [0, 1] of noise (1 − θ)² = drift θ. */
  private static double theta(Variances variances) {
    double noise = variances.noise();
    double drift = variances.drift();
    return 2 * noise / (2 * noise + drift + Math.sqrt(drift) * Math.sqrt(drift + 4 * noise));
  }
}
