package dev.betastream.kalman;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** One independent source of variation: it adds variance * direction direction' to a covariance. */
final class Shock {
  /** Eigenvalues of a correlation matrix this far below zero are taken for rounding. */
  private static final double ROUNDING = 1e-10;

  final double variance;
  final double[] direction;

  Shock(double variance, double[] direction) {
    this.variance = variance;
    this.direction = direction;
  }

  /**
   * Splits a covariance into shocks. It goes through the correlation matrix, so that terms in very
   * different units keep their digits.
   *
   * @throws IllegalArgumentException if the matrix is no covariance
   */
  static List<Shock> of(DMatrixRMaj covariance) {
    int size = covariance.numRows;
    if (size == 1 && covariance.get(0) >= 0) {
      return List.of(new Shock(covariance.get(0), new double[] {1}));
    }
    double[] spread = new double[size];
    Arrays.setAll(spread, i -> Math.sqrt(covariance.get(i, i)));
    var eigen = DecompositionFactory_DDRM.eig(size, true, true);
    if (!eigen.decompose(correlation(covariance, spread))) {
      throw notCovariance();
    }
    List<Shock> shocks = new ArrayList<>();
    for (int j = 0; j < size; j++) {
      double variance = eigen.getEigenvalue(j).real;
      if (variance < -ROUNDING) {
        throw notCovariance();
      }
      DMatrixRMaj vector = requireNonNull(eigen.getEigenVector(j));
      double[] direction = new double[size];
      Arrays.setAll(direction, i -> vector.get(i) * spread[i]);
      shocks.add(new Shock(Math.max(variance, 0), direction));
    }
    return shocks;
  }

  /** The same covariance in at most {@code size} shocks. */
  static List<Shock> merged(List<Shock> shocks, int size) {
    UdFactor sum = new UdFactor(size);
    double[] scratch = new double[size];
    for (Shock shock : shocks) {
      shock.addTo(sum, 0, 1, scratch);
    }
    List<Shock> merged = new ArrayList<>();
    for (int j = 0; j < size; j++) {
      double[] direction = new double[size];
      sum.column(j, direction);
      merged.add(new Shock(sum.weight(j), direction));
    }
    return merged;
  }

  /** The same shock among {@code size} states, where its own begin at {@code offset}. */
  Shock placed(int offset, int size) {
    double[] wider = new double[size];
    System.arraycopy(direction, 0, wider, offset, direction.length);
    return new Shock(variance, wider);
  }

  /** Adds this shock, {@code times} over, to the states of a covariance from {@code offset} on. */
  void addTo(UdFactor covariance, int offset, double times, double[] scratch) {
    if (variance > 0) {
      Arrays.fill(scratch, 0, offset, 0);
      System.arraycopy(direction, 0, scratch, offset, direction.length);
      covariance.addRankOne(variance * times, scratch, offset + direction.length - 1);
    }
  }

  private static DMatrixRMaj correlation(DMatrixRMaj covariance, double[] spread) {
    DMatrixRMaj correlation = new DMatrixRMaj(spread.length, spread.length);
    for (int i = 0; i < spread.length; i++) {
      for (int j = 0; j < spread.length; j++) {
        double entry = covariance.get(i, j);
        double scaled = entry == 0 ? 0 : entry / spread[i] / spread[j];
        if (!Double.isFinite(scaled) || entry != covariance.get(j, i)) {
          throw notCovariance();
        }
        correlation.set(i, j, scaled);
      }
    }
    return correlation;
  }

  private static IllegalArgumentException notCovariance() {
    return new IllegalArgumentException("a variance must be symmetric and positive semidefinite");
  }
}
