package dev.betastream.batch.fit;

import dev.betastream.kalman.Moments;
import dev.betastream.model.limits.ModelException;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/**
 * Swamy's (1970) random-coefficient estimator. Series i has the least squares b(i) with covariance
 * V(i), and S is the covariance of the b(i) about their plain mean:
 *
 * <pre>
 * Δ = S − Σ V(i) / N      C = inverse(Σ W(i))      mean = C Σ W(i) b(i)      W(i) = inverse(Δ + V(i))
 * </pre>
 *
 * @param mean with the covariance C
 * @param between Δ, or S where Δ has a negative eigenvalue
 * @param isCorrected whether it is Δ
 */
record Swamy(Moments mean, DMatrixRMaj between, boolean isCorrected) {
  /** Keeps a sum invertible where the series agree exactly, as a share of each variance. */
  private static final double RIDGE = 1e-13;

  /** Of two series or more. */
  static Swamy of(List<Moments> fits) {
    int size = fits.get(0).size();
    DMatrixRMaj plain = new DMatrixRMaj(size, 1);
    fits.forEach(fit -> CommonOps_DDRM.addEquals(plain, 1.0 / fits.size(), means(fit)));
    DMatrixRMaj spread = new DMatrixRMaj(size, size);
    DMatrixRMaj sampling = new DMatrixRMaj(size, size);
    for (Moments fit : fits) {
      DMatrixRMaj distance = CommonOps_DDRM.subtract(means(fit), plain, null);
      CommonOps_DDRM.multAddTransB(1.0 / (fits.size() - 1), distance, distance, spread);
      CommonOps_DDRM.addEquals(sampling, 1.0 / fits.size(), covariance(fit));
    }
    DMatrixRMaj corrected = CommonOps_DDRM.subtract(spread, sampling, null);
    // Cholesky's method succeeds just where no eigenvalue is negative, at any scale of the terms.
    boolean isCorrected = DecompositionFactory_DDRM.chol(size, true).decompose(corrected.copy());
    DMatrixRMaj between = isCorrected ? corrected : spread;

    DMatrixRMaj weights = new DMatrixRMaj(size, size);
    DMatrixRMaj weighted = new DMatrixRMaj(size, 1);
    for (Moments fit : fits) {
      DMatrixRMaj weight = inverse(CommonOps_DDRM.add(between, covariance(fit), null));
      CommonOps_DDRM.addEquals(weights, weight);
      CommonOps_DDRM.multAdd(weight, means(fit), weighted);
    }
    DMatrixRMaj covariance = inverse(weights);
    CommonOps_DDRM.symmLowerToFull(between);
    return new Swamy(
        new Moments(CommonOps_DDRM.mult(covariance, weighted, null).data, covariance.data),
        between,
        isCorrected);
  }

  private static DMatrixRMaj inverse(DMatrixRMaj matrix) {
    for (int i = 0; i < matrix.numRows; i++) {
      matrix.add(i, i, RIDGE * matrix.get(i, i) + 1e-150);
    }
    DMatrixRMaj inverse = matrix.createLike();
    if (!CommonOps_DDRM.invertSPD(matrix, inverse)) {
      throw new ModelException(
          "the series fit the formula exactly, and are too few to show how they differ");
    }
    CommonOps_DDRM.symmLowerToFull(inverse);
    return inverse;
  }

  private static DMatrixRMaj means(Moments fit) {
    return new DMatrixRMaj(IntStream.range(0, fit.size()).mapToDouble(fit::mean).toArray());
  }

  private static DMatrixRMaj covariance(Moments fit) {
    return DMatrixRMaj.wrap(
        fit.size(),
        fit.size(),
        IntStream.range(0, fit.size() * fit.size())
            .mapToDouble(i -> fit.covariance(i / fit.size(), i % fit.size()))
            .toArray());
  }
}
