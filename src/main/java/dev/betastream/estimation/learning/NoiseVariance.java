package dev.betastream.estimation.learning;

import dev.betastream.estimation.forecast.ForecastBasis;
import dev.betastream.estimation.forecast.StudentT;
import dev.betastream.kalman.Projection;

/**
 * The size of a series' noise: given, or learnt as a long-run mean of squared errors that leans
 * towards the recent ones as far as volatility has been seen to cluster.
 *
 * <p>The filter runs with a noise of {@link #inFilter}, and its variances times {@link #unit} are
 * in the data's units.
 */
public final class NoiseVariance {
  private static final double MEMORY = 200;
  private static final double RECENT_WEIGHT = 0.095;

  /** What is assumed of the lean before any evidence, and the weight of that assumption. */
  private static final double PRIOR_LEAN = 0.4;

  private static final double PRIOR_WEIGHT = 5;
  private static final double GREATEST_LEAN = 0.9;
  private static final double NORMAL_95 = 1.96;

  private final LearningPolicy policy;
  double inFilter;
  long rows;
  double longRun;
  double recent;

  /** The sums of a regression of each squared error on the recent ones. */
  final float[] clustering = new float[2];

  NoiseVariance(LearningPolicy policy, double guess) {
    this.policy = policy;
    inFilter = policy.guessesNoise() ? guess : policy.relative() ? 1 : policy.noise();
  }

  public double inFilter() {
    return inFilter;
  }

  /** The noise variance now; NaN until it can be learnt. */
  public double variance() {
    return policy.learnsNoise() ? observed() : inFilter;
  }

  /** The unit that the errors have shown, whether or not the noise is given. */
  public double observedUnit() {
    return observed() / inFilter;
  }

  /** The degrees of freedom of what the errors have shown. */
  public long rows() {
    return rows;
  }

  /** Starts again from a variance that is worth so many rows. */
  void restart(double variance, long worth) {
    longRun = variance;
    recent = variance;
    rows = worth;
  }

  private double observed() {
    if (rows == 0) {
      return Double.NaN;
    }
    return policy.leastSquares() ? longRun : longRun + lean() * (recent - longRun);
  }

  double longRunVariance() {
    return policy.learnsNoise() && rows > 0 ? longRun : variance();
  }

  public double unit() {
    return variance() / inFilter;
  }

  /** The value that is as rare for a standardised error as this one is for a normal. */
  double critical(double normal) {
    return policy.learnsNoise() ? StudentT.quantile(normal, (double) rows) : normal;
  }

  /** Widens a variance so that 95% intervals hold while the noise is little known. */
  double caution() {
    double ratio = policy.leastSquares() ? 1 : critical(NORMAL_95) / NORMAL_95;
    return ratio * ratio;
  }

  public ForecastBasis forecastBasis(Projection projection) {
    return new ForecastBasis(
        projection,
        inFilter,
        unit() * caution(),
        policy.learnsNoise() ? (double) rows : Double.POSITIVE_INFINITY,
        caution());
  }

  /** Takes in a squared error, as a multiple of the filter's variance for it. */
  void learn(double square) {

    double sample = square * inFilter;
    if (rows > 1 / RECENT_WEIGHT && longRun > 0 && !policy.leastSquares()) {
      double excess = (recent - longRun) / observed();
      double outcome = Math.min((sample - longRun) / observed(), 25);
      clustering[0] = (float) (clustering[0] * (1 - 1 / MEMORY) + excess * outcome);
      clustering[1] = (float) (clustering[1] * (1 - 1 / MEMORY) + excess * excess);
    }
    rows++;
    double weight = policy.leastSquares() ? 1.0 / rows : Math.max(1.0 / rows, 1 / MEMORY);
    longRun += weight * (sample - longRun);
    recent += Math.max(weight, RECENT_WEIGHT) * (sample - recent);
  }

  /** Allows for a change in the filter's variances that the data had no part in. */
  void rescale(double factor) {
    longRun *= factor;
    recent *= factor;
  }

  /**
   * Has a filter that runs in the data's units use the noise as learnt, but no less than a floor.
   */
  void follow(double floor) {
    if (policy.guessesNoise() && rows > 0) {
      inFilter = Math.max(longRun, Math.max(floor, inFilter * 1e-3));
    }
  }

  /** How far the noise follows the recent errors, from zero to one. */
  public double lean() {
    double slope = (clustering[0] + PRIOR_LEAN * PRIOR_WEIGHT) / (clustering[1] + PRIOR_WEIGHT);
    return Math.max(0, Math.min(GREATEST_LEAN, slope));
  }
}
