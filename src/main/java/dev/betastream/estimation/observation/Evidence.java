package dev.betastream.estimation.observation;

/** What a response says, beside the prediction that was made for it. */
public interface Evidence {
  /** The reading that takes the filter to the linear predictor's posterior. */
  Reading reading();

  /** How surprising the response was, as a standard normal value. */
  double surprise();

  /** The log predictive density of a row with this weight, with the variances times a unit. */
  double logDensity(double weight, double unit);

  /** The derivative of the log density in the log of the dispersion; zero if there is none. */
  double dispersionScore();

  void addTo(Likelihood likelihood);
}
