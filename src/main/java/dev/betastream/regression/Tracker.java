package dev.betastream.regression;

import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Specification;

/**
 * Follows one regression's coefficients from row to row, and keeps the score of its predictions.
 */
final class Tracker {
  private static final double LOG_TWO_PI = StrictMath.log(2 * Math.PI);

  private final double noiseVariance;
  private KalmanFilter filter;
  private double logLikelihood;

  /** What was expected of a row before it was seen; NaN when nothing could be. */
  record Prediction(double mean, double variance) {}

  Tracker(Specification parameters, KalmanFilter filter) {
    noiseVariance = parameters.noise();
    this.filter = filter;
  }

  Prediction step(Row row) {
    if (row.elapsed > 0) {
      filter.advance(row.elapsed);
    }
    if (row.layout.size() > filter.dynamics().coefficients()) {
      filter = filter.extendedTo(row.layout.dynamics());
    }
    boolean predicts = row.complete && filter.predict(row.regressors);
    Prediction prediction =
        predicts
            ? new Prediction(filter.predicted(), filter.predictedVariance() + noiseVariance)
            : new Prediction(Double.NaN, Double.NaN);
    if (row.isUsable()) {
      if (predicts) {
        double error = row.response - prediction.mean();
        logLikelihood -=
            (LOG_TWO_PI
                    + StrictMath.log(prediction.variance())
                    + error * error / prediction.variance())
                / 2;
      }
      filter.update(row.regressors, row.response, noiseVariance);
    }
    return prediction;
  }

  KalmanFilter filter() {
    return filter;
  }

  double noiseVariance() {
    return noiseVariance;
  }

  double logLikelihood() {
    return logLikelihood;
  }

  void write(StateWriter out) {
    filter.write(out);
    out.number(logLikelihood);
  }

  static Tracker read(StateReader in, Specification parameters, Layout layout) {
    Tracker tracker = new Tracker(parameters, KalmanFilter.read(in, layout.dynamics()));
    tracker.logLikelihood = in.number();
    return tracker;
  }
}
