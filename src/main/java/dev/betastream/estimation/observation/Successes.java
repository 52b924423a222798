package dev.betastream.estimation.observation;

import org.hipparchus.util.FastMath;

/**
 * A beta-binomial distribution with the two moments of a prediction.
 *
 * @param correlation between two trials, which comes from the doubt about their probability
 */
record Successes(double trials, double probability, double correlation) implements Distribution {
  /** In standard deviations: no weight lies further below the mean, or much further above it. */
  private static final double REACH = 12;

  @Override
  public double mean() {
    return trials * probability;
  }

  @Override
  public double variance() {
    return trials * probability * (1 - probability) * (1 + (trials - 1) * correlation);
  }

  @Override
  public double quantile(double p, double z) {
    double deviation = Math.sqrt(variance());
    if (deviation > Counts.WIDE) {
      double logit =
          FastMath.log(probability / (1 - probability))
              + z * deviation / (mean() * (1 - probability));
      return Math.rint(trials / (1 + FastMath.exp(-logit)));
    }
    double size = 1 / Math.max(1e-15, Math.min(0.999, correlation)) - 1;
    double first = Math.max(0, Math.floor(mean() - REACH * deviation - 1));
    double[] below = new double[(int) Math.min(trials - first, 3 * REACH * deviation + REACH) + 1];
    double weight = 1;
    for (int i = 0; i < below.length; i++) {
      below[i] = weight + (i == 0 ? 0 : below[i - 1]);
      double k = first + i;
      weight *=
          (trials - k)
              / (k + 1)
              * (k + size * probability)
              / (trials - k - 1 + size * (1 - probability));
    }
    int count = 0;
    while (below[count] < p * below[below.length - 1]) {
      count++;
    }
    return first + count;
  }
}
