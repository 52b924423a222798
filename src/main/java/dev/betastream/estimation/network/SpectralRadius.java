package dev.betastream.estimation.network;

import dev.betastream.kalman.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** The largest size of an eigenvalue of a network's companion matrix. Coefficients are by site. */
public final class SpectralRadius {
  /** Up to so many sites times lags it is exact; beyond, it is found by iteration. */
  static final int LARGEST_EXACT = 64;

  private SpectralRadius() {}

  /** NaN if a coefficient is unknown. */
  public static double of(SiteDesign design, double[][] coefficients) {
    if (!isDetermined(design, coefficients)) {
      return Double.NaN;
    }
    return coefficients.length * design.depth() <= 8 * LARGEST_EXACT
        ? exact(design, coefficients)
        : iterate(design, coefficients, new double[design.depth()][coefficients.length], 2000);
  }

  static boolean isDetermined(SiteDesign design, double[][] coefficients) {
    return IntStream.range(0, coefficients.length)
        .allMatch(site -> design.isDetermined(site, coefficients[site]));
  }

  static double exact(SiteDesign design, double[][] coefficients) {
    int sites = coefficients.length;
    int size = sites * design.depth();
    DMatrixRMaj companion = new DMatrixRMaj(size, size);
    for (int i = 0; i < size; i++) {
      int site = i;
      if (i < sites) {
        design.forEachLink(
            i,
            coefficients[i],
            (time, from, weight) -> companion.add(site, (time - 1) * sites + from, weight));
      } else {
        companion.set(i, i - sites, 1);
      }
    }
    var eigen = DecompositionFactory_DDRM.eig(size, false, false);
    return eigen.decompose(companion)
        ? IntStream.range(0, size)
            .mapToDouble(i -> eigen.getEigenvalue(i).getMagnitude())
            .max()
            .orElseThrow()
        : Double.NaN;
  }

  /**
   * Power iteration on a vector, which is left of length one for the next call. The mean growth
   * over the later half serves for negative and complex eigenvalues too.
   */
  static double iterate(SiteDesign design, double[][] coefficients, double[][] vector, int steps) {
    int sites = coefficients.length;
    for (int i = 0; i < sites; i++) {
      // A little of every direction, in case the strongest has moved to where the vector was zero.
      vector[0][i] += 1e-3 / Math.sqrt(sites) * (1 + i % 7);
    }
    double logGrowth = 0;
    for (int step = 0; step < steps; step++) {
      double[] next = new double[sites];
      Arrays.setAll(next, site -> design.carried(site, coefficients[site], vector));
      System.arraycopy(SiteDesign.pushed(vector, next), 0, vector, 0, vector.length);
      double length =
          Math.sqrt(Arrays.stream(vector).mapToDouble(lag -> Vectors.dot(lag, lag)).sum());
      if (!(length > 0 && Double.isFinite(length))) {
        Arrays.stream(vector).forEach(lag -> Arrays.fill(lag, 0));
        return length == 0 ? 0 : Double.NaN;
      }
      Arrays.stream(vector).forEach(lag -> Arrays.setAll(lag, site -> lag[site] / length));
      logGrowth += step >= steps / 2 ? StrictMath.log(length) : 0;
    }
    return StrictMath.exp(logGrowth / (steps - (steps >> 1)));
  }
}
