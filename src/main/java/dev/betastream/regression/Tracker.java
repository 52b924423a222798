package dev.betastream.regression;

import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import org.jspecify.annotations.Nullable;

/**
 * Follows one regression's coefficients from row to row, and keeps the score of its predictions.
 */
final class Tracker {
  private static final double LOG_TWO_PI = StrictMath.log(2 * Math.PI);

  /** The rows that a noise variance from another way of learning is worth. */
  private static final int RESUMED_WORTH = 50;

  private final Policy policy;
  private Learner learner;
  private @Nullable Opening opening;
  private double logLikelihood;

  Tracker(Policy policy) {
    this.policy = policy;
    learner = new Learner(policy, 1);
    opening = Opening.isNeeded(policy) ? new Opening(policy) : null;
  }

  Innovation step(Row row, boolean watched) {
    Innovation seen = learner.step(row, watched);
    if (!Double.isNaN(seen.error) && seen.variance > 0 && seen.weight > Learner.NEGLIGIBLE) {
      double error = seen.error;
      double variance = seen.variance / seen.weight;
      logLikelihood -= (LOG_TWO_PI + StrictMath.log(variance) + error * error / variance) / 2;
    }
    if (opening == null) {
      learner.noise().follow(row.isUsable() ? 1e-24 * row.response * row.response : 0);
    } else {
      learner = opening.revise(learner, row, seen);
      opening = opening.isOver() ? null : opening;
    }
    return seen;
  }

  Learner learner() {
    return learner;
  }

  double logLikelihood() {
    return logLikelihood;
  }

  /** Takes over a filter that ran in another way, with the noise as it was then known, or NaN. */
  void resume(KalmanFilter filter, double noiseInFilter, double noise, Layout layout) {
    learner = new Learner(policy, noise > 0 ? noise : noiseInFilter);
    double inFilter = learner.noise().inFilter();
    filter.rescale((policy.relative() || !(noise > 0) ? inFilter : noise) / noiseInFilter);
    learner.resume(filter, layout);
    if (!Double.isNaN(noise)) {
      learner.noise().restart(noise, RESUMED_WORTH);
    }
    opening = null;
  }

  void writeScore(StateWriter out) {
    out.number(logLikelihood);
  }

  void readScore(StateReader in) {
    logLikelihood = in.number();
  }

  /** Writes all but the filter and the score. */
  void write(StateWriter out) {
    learner.write(out);
    out.flag(opening != null);
    if (opening != null) {
      opening.write(out);
    }
  }

  void read(StateReader in, KalmanFilter filter, Layout layout) {
    learner.read(in, filter, layout);
    opening = in.flag() ? new Opening(policy) : null;
    if (opening != null) {
      opening.read(in, layout);
    }
  }
}
