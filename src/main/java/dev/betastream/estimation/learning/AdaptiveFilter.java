package dev.betastream.estimation.learning;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.Moments;

/** Takes one row through the filter, and through the learning of the noise and the dynamics. */
public final class AdaptiveFilter {
  /** A row with less weight than this is left out, so that an absurd value leaves no trace. */
  static final double NEGLIGIBLE = 1e-3;

  /** Errors below this share of the response are rounding. */
  private static final double ROUNDING = 1e-13;

  /** No error counts in the tuning as more than this many standard deviations. */
  private static final double CLIP = 4;

  /** Beyond this many, a learnt noise is taken to be larger for the row, as in heavy tails. */
  private static final double TAIL = 1.9;

  /** The share of a jump that is left in doubt, for the next rows to settle. */
  private static final double DOUBT = 0.5;

  private final LearningPolicy policy;
  private final RegressorScales scales = new RegressorScales();
  final RecursiveMaximumLikelihood tuner = new RecursiveMaximumLikelihood();
  final RobustWeight robustWeight = new RobustWeight();
  private final NoiseVariance noise;

  /** A filter that has seen nothing; the guess serves only if the policy needs one. */
  AdaptiveFilter(LearningPolicy policy, double noiseGuess) {
    this.policy = policy;
    noise = new NoiseVariance(policy, noiseGuess);
  }

  public KalmanFilter filter() {
    return tuner.filters().filter();
  }

  public NoiseVariance noise() {
    return noise;
  }

  public RegressorScales scales() {
    return scales;
  }

  public Moments coefficients() {
    return filter().coefficients().scaled(noise.unit());
  }

  /**
   * Takes in a row.
   *
   * @param changeSuspected whether a run of outliers is being judged elsewhere, and should stay
   *     damped
   */
  Innovation step(RegressionRow row, boolean changeSuspected) {
    scales.growTo(row.layout.size());
    int extreme =
        row.complete && policy.needsScales() ? scales.take(row.regressors, policy.damps()) : -1;
    tuner.reach(row, scales, noise.inFilter());
    Innovation innovation = expect(row);
    innovation.extremeRegressor = extreme;
    if (extreme >= 0) {
      innovation.weight = 0;
    } else if (row.isUsable() && Double.isNaN(innovation.predicted)) {
      update(row, noise.inFilter());
    } else if (row.isUsable()) {
      learn(row, innovation, changeSuspected);
    }
    return innovation;
  }

  /** Steps the tuning if that is due. It is put off while a jump is suspected. */
  public void retune() {
    if (tuner.isDue()) {
      noise.rescale(1 / tuner.step());
    }
  }

  /** Follows a change that was found at the row just taken. */
  public void adapt(StructuralChange change, Innovation innovation) {
    if (!policy.leastSquares()) {
      noise.restart(change.noiseAfter(), change.terms().isEmpty() ? change.rows() : noise.rows());
    }

    if (!change.terms().isEmpty()) {
      double unit = unitAbove(innovation);
      for (StructuralChange.Term term : change.terms()) {
        double rest =
            Double.isNaN(term.before())
                ? term.shift()
                : term.after() - filter().value(term.coefficient());
        double shift = Double.isNaN(rest) ? 0 : rest;
        double taken = term.plausibility() == 1 ? shift : 0;
        double doubt = (taken == 0 ? shift : DOUBT * shift);
        double variance = term.plausibility() * (doubt * doubt + term.stdError() * term.stdError());
        tuner.filters().forEach(filter -> filter.jump(term.coefficient(), taken, variance / unit));
      }
    }
    robustWeight.reset();
  }

  public void restoreDrift(int coefficient) {
    tuner.restoreDrift(coefficient);
  }

  /** Tests a row against the present state without taking it in. */
  boolean findsExtreme(RegressionRow row) {
    Innovation innovation = expect(row);
    return Math.abs(row.response - innovation.predicted)
        > noise.critical(RobustWeight.LIMIT) * spread(innovation, noise.unit());
  }

  void resume(KalmanFilter filter, CoefficientLayout layout) {
    tuner.resume(filter, layout);
  }

  private Innovation expect(RegressionRow row) {
    Innovation innovation = new Innovation();
    KalmanFilter filter = filter();
    if (!row.complete || !filter.predict(row.regressors)) {
      return innovation;
    }
    innovation.predicted = filter.predicted();
    innovation.filterVariance = filter.predictedVariance() + noise.inFilter();
    innovation.variance = innovation.filterVariance * noise.unit() * noise.caution();
    if (!policy.needsScales()) {
      return innovation;
    }
    innovation.coefficients = new double[row.regressors.length];
    // The terms may cancel, so it is their size that sets the rounding.
    double size = Math.abs(row.response) + Math.abs(innovation.predicted);
    for (int i = 0; i < innovation.coefficients.length; i++) {
      innovation.coefficients[i] = filter.value(i);
      double term = Math.abs(innovation.coefficients[i]) * Math.sqrt(scales.meanSquare(i));
      size += Double.isNaN(term) ? 0 : term;
    }
    innovation.rounding = Math.max(ROUNDING * size, 1e-140);
    return innovation;
  }

  private void learn(RegressionRow row, Innovation innovation, boolean changeSuspected) {
    innovation.error = row.response - innovation.predicted;
    innovation.score = innovation.error / spread(innovation, noise.observedUnit());
    double spread = spread(innovation, noise.unit());
    double score = innovation.error / spread;
    double rowNoise = noise.inFilter();
    if (policy.damps() && !Double.isNaN(score)) {
      double excess = score / noise.critical(RobustWeight.LIMIT);
      innovation.weight = robustWeight.weigh(excess, changeSuspected);
      if (policy.learnsNoise() && (changeSuspected || !robustWeight.isOverwhelmed())) {
        double tail = excess * RobustWeight.LIMIT / TAIL;
        rowNoise *= Math.max(1, tail * tail);
      }
    }
    if (innovation.weight == 1 && spread > innovation.rounding && policy.tunes()) {
      tuner.score(
          row.regressors,
          Math.max(-CLIP, Math.min(CLIP, score)),
          spread,
          noise.inFilter(),
          policy.learnsNoise());
    }
    if (innovation.weight > NEGLIGIBLE) {
      update(row, rowNoise + innovation.filterVariance * (1 / innovation.weight - 1));
      double damped = innovation.weight * innovation.error;
      noise.learn(damped * damped / innovation.filterVariance);
    }
  }

  private static double spread(Innovation innovation, double unit) {
    return Math.max(Math.sqrt(innovation.filterVariance * unit), innovation.rounding);
  }

  /** The filter's unit, kept above zero for a series with no noise. */
  private double unitAbove(Innovation innovation) {
    double least = innovation.rounding * innovation.rounding / noise.inFilter();
    return noise.unit() > least ? noise.unit() : Math.max(least, 1e-280);
  }

  private void update(RegressionRow row, double noiseVariance) {
    tuner.filters().forEach(filter -> filter.update(row.regressors, row.response, noiseVariance));
  }
}
