package dev.betastream.estimation.observation;

/** A response's distribution, and how it relates to the scale of the link. */
public interface Predictive extends Distribution {
  /** The derivative of the mean in the linear predictor. An error is divided by it. */
  double slope();

  /** The response's variance at this mean, on the scale of the link. */
  double noise();

  /** The change of the linear predictor that would give this mean of errors. */
  double onLink(double error);
}
