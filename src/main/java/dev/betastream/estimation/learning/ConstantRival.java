package dev.betastream.estimation.learning;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.equation.Prediction;
import dev.betastream.estimation.observation.Reading;
import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.Moments;
import dev.betastream.kalman.Vectors;
import org.hipparchus.util.FastMath;
import org.jspecify.annotations.Nullable;

/**
 * The rival explanation of a series' errors: its coefficients do not move at all, and its noise may
 * be autocorrelated. It is least squares on {@link RegressionRow#whitened} rows. What is published
 * is the mean of this and of the tuned filter, weighed by the odds that their errors have earned,
 * so drift is believed only as far as it has predicted better.
 */
final class ConstantRival {
  /** The log odds start here and never pass it, since a slow drift can never be ruled out. */
  private static final double BEST_ODDS = 2;

  /** At these log odds the coefficients have clearly moved. */
  private static final double LOST = -8;

  /** Its log odds when it starts again after that. */
  private static final double SECOND_CHANCE = -6;

  private static final double GREATEST_AUTOCORRELATION = 0.98;

  KalmanFilter filter = KalmanFilter.start(Dynamics.NONE);
  double logOdds = BEST_ODDS;

  // Its noise variance, over so many rows.
  double noise;
  double rows;

  /** The last row that it took; null if the formula's own lags of the response stand for it. */
  @Nullable RegressionRow last;

  // The mean product of each residual with the one before, and the mean square of the two.
  double lagged;
  double square;

  /** Its share of what is published. */
  double weight() {
    return rows == 0 ? 0 : 1 / (1 + FastMath.exp(-logOdds));
  }

  /** About two standard errors are taken off it, so that white noise mostly shows none. */
  double autocorrelation() {
    double seen = square > 0 ? lagged / square : 0;
    return Math.max(0, Math.min(GREATEST_AUTOCORRELATION, seen - 2 * (1 - seen) / Math.sqrt(rows)));
  }

  /**
   * Its mean for a row, and that mean's variance as a multiple of the noise's; NaN if not
   * determined.
   */
  Reading predict(RegressionRow row) {
    if (row.layout.size() > filter.dynamics().coefficients()) {
      filter = filter.extendedTo(Dynamics.constant(row.layout.size()));
    }
    RegressionRow white = whitened(row);
    filter.predict(white.regressors);
    return new Reading(filter.predicted() + white.offset, filter.predictedVariance());
  }

  /** Takes in a usable row that both have just predicted. */
  void learn(Innovation innovation, Reading own) {
    Prediction tuned = innovation.prediction;
    RegressionRow row = tuned.row.uncensored(response(innovation, own));
    double rowNoise = tuned.profileFactor / row.weight;
    double error = row.observed - own.value();
    if (!Double.isNaN(error)) {
      rows = Math.min(rows + 1, RegressorMoments.MEMORY);
      double share = rows == 1 ? 1 : tuned.noiseShare();
      noise +=
          share
              * (error * error / (own.variance() + rowNoise) - noise)
              / Math.min(rows, NoiseVariance.MEMORY);
      if (tuned.variance() > 0) {
        judge(tuned, own.value());
      }
    }
    RegressionRow white = whitened(row);
    filter.update(white.regressors, white.response, tuned.profileFactor / white.weight);
    if (!row.layout.hasResponseLags()) {
      learnAutocorrelation(row);
      last = row;
    }
  }

  /** It stands for coefficients that are constant between changes. */
  void follow(StructuralChange change, double unit) {
    if (change.jump() != null && filter.dynamics().coefficients() > 0) {
      change.jump().apply(filter).applyTo(filter, unit);
    }
    noise = change.noiseRows() > 0 ? change.noise() : Math.min(noise, change.noise());
    rows = Math.min(rows, change.noiseRows() > 0 ? change.noiseRows() : NoiseVariance.MEMORY);
    last = null;
  }

  boolean hasLost() {
    return logOdds <= LOST;
  }

  /** Stands for the coefficients' being constant from now on, where the tuned filter has them. */
  void restartFrom(Moments coefficients, double noiseVariance) {
    filter =
        KalmanFilter.knowing(
            Dynamics.constant(coefficients.size()), coefficients.scaled(1 / noiseVariance));
    logOdds = SECOND_CHANCE;
  }

  /** An outlier is damped, except where a lag carries it on and so makes it part of the series. */
  private double response(Innovation innovation, Reading own) {
    RegressionRow row = innovation.prediction.row;
    if (row.layout.hasResponseLags()) {
      return Double.isNaN(innovation.heldResponse) ? row.observed : innovation.heldResponse;
    }
    double error = row.observed - own.value();
    double excess =
        Math.abs(error) / Math.sqrt(noise * (own.variance() + 1 / row.weight)) / RobustWeight.LIMIT;
    return innovation.weight < 1 && excess > 1
        ? own.value() + error * RobustWeight.beyondLimit(excess)
        : row.observed;
  }

  /**
   * Adds the log likelihood ratio of the two means. An outlier is far from both, and counts as if
   * it were only at the limit.
   */
  private void judge(Prediction tuned, double own) {
    double other = tuned.mean();
    double reach = RobustWeight.LIMIT * Math.sqrt(tuned.variance());
    double target =
        Math.max(
            Math.min(own, other) - reach,
            Math.min(Math.max(own, other) + reach, tuned.row.observed));
    double evidence = (own - other) * (2 * target - own - other) / (2 * tuned.variance());
    logOdds = Math.max(LOST, Math.min(BEST_ODDS, logOdds + evidence));
  }

  private void learnAutocorrelation(RegressionRow row) {
    if (last != null && row.position.step() == last.position.step() + 1 && rows > 0) {
      double[] values = filter.values();
      double before =
          (last.response - Vectors.dot(last.regressors, values)) * Math.sqrt(last.weight);
      double now = (row.response - Vectors.dot(row.regressors, values)) * Math.sqrt(row.weight);
      if (!Double.isNaN(before + now)) {
        lagged += (before * now - lagged) / rows;
        square += ((before * before + now * now) / 2 - square) / rows;
      }
    }
  }

  /** A second row in a step tells nothing of the step before. */
  private RegressionRow whitened(RegressionRow row) {
    double rho = autocorrelation();
    return last == null || rho == 0 || row.position.step() <= last.position.step()
        ? row
        : row.whitened(last, rho);
  }
}
