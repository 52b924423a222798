package dev.betastream.regression;

import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.Moments;
import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;

/** Takes one row through the filter, and through the learning of the noise and the dynamics. */
final class Learner {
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

  private final Policy policy;
  private final RegressorSizes sizes = new RegressorSizes();
  private final Tuner tuner = new Tuner();
  private final Damper damper = new Damper();
  private final NoiseLevel noise;

  /** A learner that has seen nothing; the guess serves only if the policy needs one. */
  Learner(Policy policy, double noiseGuess) {
    this.policy = policy;
    noise = new NoiseLevel(policy, noiseGuess);
  }

  KalmanFilter filter() {
    return tuner.bank().filter();
  }

  NoiseLevel noise() {
    return noise;
  }

  RegressorSizes sizes() {
    return sizes;
  }

  Moments coefficients() {
    return filter().coefficients().scaled(noise.unit());
  }

  /**
   * Takes in a row.
   *
   * @param watched whether a run of outliers is being judged elsewhere, and should stay damped
   */
  Innovation step(Row row, boolean watched) {
    sizes.growTo(row.layout.size());
    int wild =
        row.complete && policy.needsSizes() ? sizes.take(row.regressors, policy.damps()) : -1;
    tuner.reach(row, sizes, noise.inFilter());
    Innovation seen = expect(row);
    seen.wildRegressor = wild;
    if (wild >= 0) {
      seen.weight = 0;
    } else if (row.isUsable() && Double.isNaN(seen.predicted)) {
      update(row, noise.inFilter());
    } else if (row.isUsable()) {
      learn(row, seen, watched);
    }
    return seen;
  }

  /** Steps the tuning if that is due. It is put off while a jump is suspected. */
  void retune() {
    if (tuner.isDue()) {
      noise.rescale(1 / tuner.step());
    }
  }

  /** Follows a change that was found at the row just taken. */
  void adapt(Change change, Innovation seen) {
    if (!policy.leastSquares()) {
      noise.restart(change.noiseAfter(), change.terms().isEmpty() ? change.rows() : noise.rows());
    }

    if (!change.terms().isEmpty()) {
      double unit = unitAbove(seen);
      for (Change.Term term : change.terms()) {
        double rest =
            Double.isNaN(term.before())
                ? term.shift()
                : term.after() - filter().value(term.coefficient());
        double shift = Double.isNaN(rest) ? 0 : rest;
        double taken = term.plausibility() == 1 ? shift : 0;
        double doubt = (taken == 0 ? shift : DOUBT * shift);
        double variance = term.plausibility() * (doubt * doubt + term.stdError() * term.stdError());
        tuner.bank().forEach(filter -> filter.jump(term.coefficient(), taken, variance / unit));
      }
    }
    damper.forgive();
  }

  void expectDrift(int coefficient) {
    tuner.revive(coefficient);
  }

  /** Tests a row against the present state without taking it in. */
  boolean findsWild(Row row) {
    Innovation seen = expect(row);
    return Math.abs(row.response - seen.predicted)
        > noise.critical(Damper.LIMIT) * spread(seen, noise.unit());
  }

  void write(StateWriter out) {
    tuner.write(out);
    noise.write(out);
    if (policy.needsSizes()) {
      sizes.write(out);
      damper.write(out);
    }
  }

  void resume(KalmanFilter filter, Layout layout) {
    tuner.resume(filter, layout);
  }

  void read(StateReader in, KalmanFilter filter, Layout layout) {
    tuner.read(in, filter, layout);
    noise.read(in);
    if (policy.needsSizes()) {
      sizes.read(in, layout.size());
      damper.read(in);
    }
  }

  private Innovation expect(Row row) {
    Innovation seen = new Innovation();
    KalmanFilter filter = filter();
    if (!row.complete || !filter.predict(row.regressors)) {
      return seen;
    }
    seen.predicted = filter.predicted();
    seen.filterVariance = filter.predictedVariance() + noise.inFilter();
    seen.variance = seen.filterVariance * noise.unit() * noise.caution();
    if (!policy.needsSizes()) {
      return seen;
    }
    seen.coefficients = new double[row.regressors.length];
    // The terms may cancel, so it is their size that sets the rounding.
    double size = Math.abs(row.response) + Math.abs(seen.predicted);
    for (int i = 0; i < seen.coefficients.length; i++) {
      seen.coefficients[i] = filter.value(i);
      double term = Math.abs(seen.coefficients[i]) * Math.sqrt(sizes.meanSquare(i));
      size += Double.isNaN(term) ? 0 : term;
    }
    seen.rounding = Math.max(ROUNDING * size, 1e-140);
    return seen;
  }

  private void learn(Row row, Innovation seen, boolean watched) {
    seen.error = row.response - seen.predicted;
    seen.score = seen.error / spread(seen, noise.observedUnit());
    double spread = spread(seen, noise.unit());
    double score = seen.error / spread;
    double rowNoise = noise.inFilter();
    if (policy.damps() && !Double.isNaN(score)) {
      double excess = score / noise.critical(Damper.LIMIT);
      seen.weight = damper.weigh(excess, watched);
      if (policy.learnsNoise() && (watched || !damper.isOverwhelmed())) {
        double tail = excess * Damper.LIMIT / TAIL;
        rowNoise *= Math.max(1, tail * tail);
      }
    }
    if (seen.weight == 1 && spread > seen.rounding && policy.tunes()) {
      tuner.score(
          row.regressors,
          Math.max(-CLIP, Math.min(CLIP, score)),
          spread,
          noise.inFilter(),
          policy.learnsNoise());
    }
    if (seen.weight > NEGLIGIBLE) {
      update(row, rowNoise + seen.filterVariance * (1 / seen.weight - 1));
      double damped = seen.weight * seen.error;
      noise.learn(damped * damped / seen.filterVariance);
    }
  }

  private static double spread(Innovation seen, double unit) {
    return Math.max(Math.sqrt(seen.filterVariance * unit), seen.rounding);
  }

  /** The filter's unit, kept above zero for a series with no noise. */
  private double unitAbove(Innovation seen) {
    double least = seen.rounding * seen.rounding / noise.inFilter();
    return noise.unit() > least ? noise.unit() : Math.max(least, 1e-280);
  }

  private void update(Row row, double noiseVariance) {
    tuner.bank().forEach(filter -> filter.update(row.regressors, row.response, noiseVariance));
  }
}
