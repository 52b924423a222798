package dev.betastream.estimation.network;

import dev.betastream.kalman.Vectors;
import dev.betastream.model.SpatialWeights;
import dev.betastream.model.limits.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/**
 * The correlations of the sites' errors. A small network keeps the fading sum of e(i) e(j) for
 * every pair. A large one keeps, for each site, a few sums of e(i) s(k), where the random signs s
 * are the same for all sites. The dot product of two sites' sums then estimates their covariance,
 * as in the sketch of Alon, Matias and Szegedy (1996), at a cost that does not grow with the
 * network. It keeps the exact sums only for neighbours.
 */
final class ErrorCorrelations {
  private static final int SKETCH = 32;
  private static final double MEMORY = 2000;

  /** Steps of uncorrelated errors that are taken as seen, so that the matrix is never singular. */
  private static final double PRIOR_STEPS = 3;

  private ErrorCorrelations() {}

  static boolean areExact(int sites) {
    return sites <= Limits.SITES_WITH_COVARIANCE;
  }

  static void learn(SpatialWeights weights, List<SiteState> sites, double[] errors, long step) {
    boolean exact = areExact(sites.size());
    double[] factors = exact ? errors : signs(step);
    double keep = exact ? 1 - 1 / MEMORY : 1 - 0.5 / MEMORY;
    for (int i = 0; i < sites.size(); i++) {
      SiteState site = sites.get(i);
      if (site.products.length != factors.length) {
        site.products =
            exact ? Arrays.copyOf(site.products, factors.length) : toFloats(signs(-1L - i));
      }
      for (int j = 0; j < factors.length; j++) {
        site.products[j] = (float) (site.products[j] * keep + errors[i] * factors[j]);
      }
      if (!exact) {
        int[] near = neighbours(weights, i);
        if (site.neighbourProducts.length != near.length + 1) {
          site.neighbourProducts = new float[near.length + 1];
        }
        for (int n = 0; n <= near.length; n++) {
          site.neighbourProducts[n] =
              (float)
                  (site.neighbourProducts[n] * (1 - 1 / MEMORY)
                      + errors[i] * errors[n == 0 ? i : near[n - 1]]);
        }
      }
    }
  }

  /** A site's neighbours of the first order, or if they are too many those with most weight. */
  static int[] neighbours(SpatialWeights weights, int site) {
    SpatialWeights.Neighbours near =
        weights.highestOrder() == 0 ? SpatialWeights.Neighbours.NONE : weights.of(1, site);
    return near.sites.length <= Limits.NEIGHBOURS_WITH_COVARIANCE
        ? near.sites
        : weights.heaviest(site, Limits.NEIGHBOURS_WITH_COVARIANCE);
  }

  /**
   * The correlation of a site with the neighbour that is at this place among its {@link
   * #neighbours}.
   */
  static double withNeighbour(SiteState site, int place, SiteState neighbour) {
    return site.neighbourProducts[place + 1]
        / Math.sqrt(
            (site.neighbourProducts[0] + PRIOR_STEPS)
                * (neighbour.neighbourProducts[0] + PRIOR_STEPS));
  }

  /** Rows of length one whose products are the correlations. */
  static double[][] factor(List<SiteState> sites) {
    int width = sites.get(0).products.length;
    DMatrixRMaj rows = new DMatrixRMaj(sites.size(), width);
    for (int i = 0; i < sites.size(); i++) {
      for (int j = 0; j < width; j++) {
        rows.set(
            i, j, sites.get(i).products[j] + (areExact(sites.size()) && i == j ? PRIOR_STEPS : 0));
      }
    }
    if (areExact(sites.size())) {
      var cholesky = DecompositionFactory_DDRM.chol(width, true);
      rows = cholesky.decompose(rows) ? cholesky.getT(null) : CommonOps_DDRM.identity(width);
    }
    double[][] factor = rows.get2DData();
    for (double[] row : factor) {
      double length = Math.sqrt(Vectors.dot(row, row));
      Arrays.setAll(row, j -> row[j] / length);
    }
    return factor;
  }

  private static double[] signs(long seed) {
    long bits = new SplittableRandom(seed).nextLong();
    return IntStream.range(0, SKETCH).mapToDouble(j -> ((bits >> j) & 1) == 0 ? 1 : -1).toArray();
  }

  private static float[] toFloats(double[] values) {
    float[] floats = new float[values.length];
    for (int j = 0; j < values.length; j++) {
      floats[j] = (float) values[j];
    }
    return floats;
  }
}
