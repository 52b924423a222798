package dev.betastream.estimation.learning;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.kalman.KalmanFilter;
import org.jspecify.annotations.Nullable;

/**
 * Follows one regression's coefficients from row to row, and keeps the score of its predictions.
 */
public final class OnlineRegression {
  private static final double LOG_TWO_PI = StrictMath.log(2 * Math.PI);

  final LearningPolicy policy;
  private AdaptiveFilter adaptiveFilter;
  @Nullable StartUpBuffer startUp;
  double logLikelihood;

  public OnlineRegression(LearningPolicy policy) {
    this.policy = policy;
    adaptiveFilter = new AdaptiveFilter(policy, 1);
    startUp = StartUpBuffer.isNeeded(policy) ? new StartUpBuffer(policy) : null;
  }

  public Innovation step(RegressionRow row, boolean changeSuspected) {
    Innovation innovation = adaptiveFilter.step(row, changeSuspected);
    if (innovation.posterior != null) {
      logLikelihood +=
          innovation.weight > AdaptiveFilter.NEGLIGIBLE
              ? innovation.weight * innovation.posterior.logDensity
              : 0;
    } else if (!Double.isNaN(innovation.error)
        && innovation.variance > 0
        && innovation.weight > AdaptiveFilter.NEGLIGIBLE) {
      double error = innovation.error;
      double variance = innovation.variance / innovation.weight;
      logLikelihood -= (LOG_TWO_PI + StrictMath.log(variance) + error * error / variance) / 2;
    }
    if (startUp == null) {
      adaptiveFilter.noise().follow(row.isUsable() ? 1e-24 * row.response * row.response : 0);
    } else {
      adaptiveFilter = startUp.revise(adaptiveFilter, row, innovation);
      startUp = startUp.isOver() ? null : startUp;
    }
    return innovation;
  }

  public AdaptiveFilter adaptiveFilter() {
    return adaptiveFilter;
  }

  public double logLikelihood() {
    return logLikelihood;
  }

  /** Takes over a filter that ran in another way, with the noise as it was then known, or NaN. */
  public void resume(
      KalmanFilter filter, double noiseInFilter, double noise, CoefficientLayout layout) {
    adaptiveFilter = new AdaptiveFilter(policy, noise > 0 ? noise : noiseInFilter);
    double inFilter = adaptiveFilter.noise().inFilter();
    filter.rescale((policy.relative() || !(noise > 0) ? inFilter : noise) / noiseInFilter);
    adaptiveFilter.resume(filter, layout);
    if (!Double.isNaN(noise)) {
      adaptiveFilter.noise().restart(noise, RobustWeight.SHORT_MEMORY);
    }
    startUp = null;
  }
}
