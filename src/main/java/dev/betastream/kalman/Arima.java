package dev.betastream.kalman;

import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * The process of one coefficient, or of several that move together: Φ(B) (1 − B)^d (β − mean) =
 * Θ(B) a, with Φ(B) = I − Φ1 B − … and Θ(B) = I − Θ1 B − …. Nobody may change the matrices.
 *
 * @param variance the covariance of a
 * @param mean a column, or null when it is unknown; it matters only without differences
 * @param prior the coefficients' distribution at the first record, or null for a diffuse start
 */
public record Arima(
    List<DMatrixRMaj> ar,
    int differences,
    List<DMatrixRMaj> ma,
    DMatrixRMaj variance,
    @Nullable DMatrixRMaj mean,
    @Nullable Prior prior) {

  /** One coefficient that never moves: a random walk with no variance. */
  public static final Arima CONSTANT =
      new Arima(List.of(), 1, List.of(), new DMatrixRMaj(1, 1), null, null);

  /** A unit root comes out of an eigenvalue routine as one only to about this precision. */
  private static final double UNIT_ROOT_MARGIN = 1e-12;

  /** A normal distribution, with its mean as a column. */
  public record Prior(DMatrixRMaj mean, DMatrixRMaj variance) {}

  /** The number of coefficients. */
  public int terms() {
    return variance.numRows;
  }

  /** The number of states, which does not depend on the matrices' entries. */
  public int states() {
    int groups = Math.max(ar.size(), ma.size() + (differences == 0 ? 1 : 0));
    return terms() * (groups + Math.max(1, differences));
  }

  /** Whether the matrix is symmetric and positive semidefinite. */
  public static boolean isCovariance(DMatrixRMaj matrix) {
    try {
      return !Shock.of(matrix).isEmpty();
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  /** Whether every root of det(I − M1 z − M2 z² − …) lies outside the unit circle. */
  public static boolean isStationary(List<DMatrixRMaj> lags) {
    if (lags.isEmpty()) {
      return true;
    }
    DMatrixRMaj companion = companion(lags, lags.size(), lags.get(0).numRows);
    var eigen = DecompositionFactory_DDRM.eig(companion.numRows, false, false);
    return eigen.decompose(companion)
        && IntStream.range(0, companion.numRows)
            .allMatch(i -> eigen.getEigenvalue(i).getMagnitude() < 1 - UNIT_ROOT_MARGIN);
  }

  /** The lags down the first block column, and identities above the diagonal. */
  static DMatrixRMaj companion(List<DMatrixRMaj> lags, int blocks, int terms) {
    DMatrixRMaj companion = new DMatrixRMaj(blocks * terms, blocks * terms);
    for (int lag = 0; lag < lags.size(); lag++) {
      CommonOps_DDRM.insert(lags.get(lag), companion, lag * terms, 0);
    }
    for (int i = terms; i < blocks * terms; i++) {
      companion.set(i - terms, i, 1);
    }
    return companion;
  }
}
