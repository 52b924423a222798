package dev.betastream.estimation.learning;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.family.Family;
import dev.betastream.estimation.family.Posterior;

/**
 * Restates what a family expects of a row on the scale of its link, where the learning and the
 * detectors work.
 */
final class FamilyRows {
  /** A mean of errors may say that a rate has gone to zero, which is taken for this share of it. */
  private static final double LEAST_SHARE = 0.05;

  private FamilyRows() {}

  static void expect(
      RegressionRow row, double predicted, double q, double dispersion, Innovation innovation) {
    Family family = row.layout.family();
    double n = row.weight;
    Family.Predictive response = family.predict(predicted + row.offset, q, n, dispersion);
    double mean = response.mean();
    double slope = family.slope(mean, n);
    innovation.predicted = predicted;
    innovation.predictedVariance = q;
    innovation.mean = mean;
    innovation.variance = response.variance();
    innovation.slope = slope;
    innovation.filterVariance = response.variance() / slope / slope;
    innovation.rowFactor = family.workingVariance(mean, n, dispersion) / innovation.averageNoise;
    double most = family.hasTrials() ? n - LEAST_SHARE * (n - mean) : Double.POSITIVE_INFINITY;
    innovation.onLink =
        error ->
            family.eta(Math.max(LEAST_SHARE * mean, Math.min(most, mean + error * slope)), n)
                - family.eta(mean, n);
    if (row.isUsable()) {
      innovation.posterior =
          new Posterior(family, row.response, n, dispersion, predicted + row.offset, q);
    }
  }
}
