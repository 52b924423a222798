package dev.betastream.estimation.learning;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.equation.Equation;
import dev.betastream.estimation.equation.Prediction;

/** Predicts a row from what has been learnt, and measures how extreme it is. It learns nothing. */
final class RowPredictor {
  /** Errors below this share of the response are rounding. */
  private static final double ROUNDING = 1e-13;

  private final LearningPolicy policy;
  private final RegressorMoments moments;
  private final NoiseVariance noise;

  RowPredictor(LearningPolicy policy, RegressorMoments moments, NoiseVariance noise) {
    this.policy = policy;
    this.moments = moments;
    this.noise = noise;
  }

  /** Tests a row against the present state without taking it in. */
  boolean findsExtreme(Equation equation, RegressionRow row) {
    Innovation innovation = expect(equation, row);
    return wrongRegressor(equation, row, innovation, 0) >= 0 || Math.abs(excess(innovation)) > 1;
  }

  Innovation expect(Equation equation, RegressionRow row) {
    Prediction prediction = equation.predict(row);
    Innovation innovation = new Innovation(prediction);
    if (!prediction.isMade()) {
      return innovation;
    }
    innovation.averageNoise = noise.average();
    innovation.rowFactor =
        prediction.response().noise()
            / equation.filter().dynamics().whiteShare()
            / innovation.averageNoise;
    if (!policy.needsScales()) {
      return innovation;
    }
    innovation.coefficients = equation.filter().values();
    // The terms may cancel, so it is their size that sets the rounding.
    double size =
        Math.abs(prediction.fitted + prediction.error())
            + Math.abs(prediction.row.offset)
            + Math.abs(prediction.fitted);
    for (int i = 0; i < innovation.coefficients.length; i++) {
      double term = Math.abs(innovation.coefficients[i]) * Math.sqrt(moments.meanSquare(i, 0));
      size += Double.isNaN(term) ? 0 : term;
    }
    innovation.rounding = Math.max(ROUNDING * size, 1e-140);
    return innovation;
  }

  /** The extreme regressor for which {@link RobustWeight#leavesOut} holds, or -1. */
  int wrongRegressor(Equation equation, RegressionRow row, Innovation innovation, int leftOut) {
    int extreme = moments.extremeIn(row.regressors);
    if (extreme < 0) {
      return -1;
    }
    double[] usual = row.regressors.clone();
    usual[extreme] = moments.mean(extreme);
    double unit = unitAbove(innovation);
    Innovation underUsual = expect(equation, row.with(usual));
    // The row itself is predicted last, since the tuning reads the filter's latest prediction.
    Prediction own = equation.predict(row);
    boolean isLikelier =
        !policy.isGiven()
            && own.isWeighable()
            && underUsual.prediction.isWeighable()
            && own.evidence().logDensity(1, unit)
                > underUsual.prediction.evidence().logDensity(1, unit);
    return RobustWeight.leavesOut(
            leftOut,
            Math.abs(excess(innovation)),
            underUsual.prediction.error() / own.error(),
            isLikelier)
        ? extreme
        : -1;
  }

  /** The error as a multiple of the limit beyond which it is damped. */
  double excess(Innovation innovation) {
    return surprise(innovation, noise.outlierUnit()) / noise.critical(RobustWeight.LIMITS);
  }

  /** A step of the response's resolution is never an outlier, however seldom it is taken. */
  double surprise(Innovation innovation, double unit) {
    if (!innovation.prediction.isWeighable()) {
      return Double.NaN;
    }
    double least =
        Math.max(innovation.rounding, noise.resolution.step())
            / Math.sqrt(innovation.filterVariance);
    return innovation.prediction.evidence().surprise() / Math.max(Math.sqrt(unit), least);
  }

  /** The filter's unit, kept above zero for a series with no noise. */
  double unitAbove(Innovation innovation) {
    double least = innovation.rounding * innovation.rounding / noise.inFilter();
    return noise.unit() > least ? noise.unit() : Math.max(least, 1e-280);
  }
}
