package dev.betastream.estimation.network;

import dev.betastream.kalman.Vectors;
import java.util.ArrayList;
import java.util.List;

/**
 * The errors of a network's forecasts. The error h steps ahead is Σ Ψ(j) a(t + h − j), with the
 * moving-average weights Ψ(0) = I and Ψ(j) = Σ A(s) Ψ(j − s) + ρ^j I, plus a lasting part from the
 * coefficients' errors. Each is held as a weighted sum of independent shocks, so a covariance is a
 * dot product.
 */
final class ForecastErrors {
  private final SiteDesign design;
  private final double[][] coefficients;
  private final double[] autocorrelations;
  private final double[] lagSlopes;
  private final int width;
  private final boolean pooled;

  /** By step since a shock of the noise, then by site, then by shock. */
  private final List<double[][]> fromNoise = new ArrayList<>();

  /** By horizon, then by site, then by shock. */
  private final List<double[][]> fromCoefficients = new ArrayList<>();

  private final List<double[]> spreads = new ArrayList<>();

  /**
   * The errors are on the scale of the link, and all arrays are by site.
   *
   * @param noise its rows are a factor of the covariance of the noise's shocks
   * @param lagSlopes by how much a site's lag moves with its error
   */
  ForecastErrors(
      SiteDesign design,
      double[][] coefficients,
      double[][] noise,
      double[] autocorrelations,
      double[] lagSlopes,
      boolean pooled) {
    this.autocorrelations = autocorrelations;
    this.lagSlopes = lagSlopes;
    this.design = design;
    this.coefficients = coefficients;
    this.pooled = pooled;
    width = noise[0].length;
    fromNoise.add(noise);
  }

  /** Adds a horizon, at which the coefficients leave each site's mean this uncertain. */
  void advance(double[] spreads) {
    if (!fromCoefficients.isEmpty()) {
      double[][] later = carried(fromNoise);
      for (int site = 0; site < later.length; site++) {
        if (autocorrelations[site] != 0) {
          double left = StrictMath.pow(autocorrelations[site], fromNoise.size());
          Vectors.addMultiple(later[site], left, fromNoise.get(0)[site]);
        }
      }
      fromNoise.add(later);
    }
    double[][] next = carried(fromCoefficients);
    for (int site = 0; site < next.length; site++) {
      next[site][pooled ? 0 : site % width] += spreads[site];
    }
    fromCoefficients.add(next);
    this.spreads.add(spreads);
  }

  /** Of one site's error at one horizon and another's at another, counted from zero. */
  double covariance(int site, int horizon, int other, int otherHorizon) {
    double sum =
        Vectors.dot(fromCoefficients.get(horizon)[site], fromCoefficients.get(otherHorizon)[other]);
    for (int step = 0; step <= Math.min(horizon, otherHorizon); step++) {
      sum +=
          Vectors.dot(
              fromNoise.get(horizon - step)[site], fromNoise.get(otherHorizon - step)[other]);
    }
    return sum;
  }

  /**
   * The same for two sites at one horizon, where the noise's factor is only a sketch but their own
   * correlation is known. Their errors of that very step are then exact.
   */
  double covarianceGiven(double correlation, int site, int other, int horizon) {
    double[] own = fromNoise.get(0)[site];
    double[] theirs = fromNoise.get(0)[other];
    double sharedShock =
        !pooled && site % width == other % width
            ? spreads.get(horizon)[site] * spreads.get(horizon)[other]
            : 0;
    double bound =
        Math.sqrt(
            covariance(site, horizon, site, horizon) * covariance(other, horizon, other, horizon));
    return Math.max(
        -bound,
        Math.min(
            bound,
            covariance(site, horizon, other, horizon)
                - sharedShock
                - Vectors.dot(own, theirs)
                + correlation * Math.sqrt(Vectors.dot(own, own) * Vectors.dot(theirs, theirs))));
  }

  /** Of a weighted sum of the sites' errors at one horizon. */
  double varianceOfSum(double[] weights, int horizon) {
    double variance = 0;
    for (int step = -1; step <= horizon; step++) {
      double[][] rows = step < 0 ? fromCoefficients.get(horizon) : fromNoise.get(step);
      double[] sum = new double[width];
      for (int site = 0; site < rows.length; site++) {
        Vectors.addMultiple(sum, weights[site], rows[site]);
      }
      variance += Vectors.dot(sum, sum);
    }
    return variance;
  }

  private double[][] carried(List<double[][]> earlier) {
    double[][] next = new double[coefficients.length][width];
    for (int site = 0; site < next.length && !earlier.isEmpty(); site++) {
      double[] row = next[site];
      design.forEachLink(
          site,
          coefficients[site],
          (time, from, weight) -> {
            if (time <= earlier.size()) {
              Vectors.addMultiple(
                  row, weight * lagSlopes[from], earlier.get(earlier.size() - time)[from]);
            }
          });
    }
    return next;
  }
}
