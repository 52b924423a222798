package dev.betastream.kalman;

import java.util.Arrays;

/**
 * Says what the rows so far determine of the unknown initial values δ, by a QR decomposition of
 * their problem R δ = z with column pivoting (Businger and Golub 1965). It works on a copy, so a
 * judgement of rank discards no data, and it judges each column against its own scale, so units do
 * not matter.
 *
 * <p>After {@link #express} or {@link #determines}, it describes one combination v' δ, whose mean
 * is (R⁻ᵀ v)' z and whose variance is |R⁻ᵀ v|².
 */
final class DiffuseSolution {
  /** A column that others explain to this share of its own size counts as dependent on them. */
  private static final double DEPENDENT = 1e-11;

  /** The relative error assumed in the data and the rotations. */
  private static final double ROUNDING = 1e-12;

  /** With every pivot above this share of its column, folding costs four digits at most. */
  private static final double WELL_CONDITIONED = 1e-4;

  /** A column smaller than this would give a variance beyond the range of a double. */
  private static final double SMALLEST_SCALE = 1e-100;

  private final int unknowns;
  private final double[][] pivoted;
  private final int[] order;
  private final double[] scale;
  private int rank;
  private double weakestPivot = 1;

  /** The combination as a weighted sum of independent standard normals: R⁻ᵀ v. */
  private final double[] factors;

  private double totalSpread;

  DiffuseSolution(int unknowns) {
    this.unknowns = unknowns;
    pivoted = Vectors.zeros(unknowns, unknowns + 1);
    order = new int[unknowns];
    scale = new double[unknowns];
    factors = new double[unknowns];
    for (int j = 0; j < unknowns; j++) {
      order[j] = j;
    }
  }

  void solve(double[][] triangle, double[] largest, long rows) {
    for (int j = 0; j < unknowns; j++) {
      System.arraycopy(triangle[j], 0, pivoted[j], 0, unknowns + 1);
      order[j] = j;
      scale[j] = largest[j] * Math.sqrt((double) rows);
    }
    weakestPivot = 1;
    for (rank = 0; rank < unknowns; rank++) {
      int best = -1;
      double bestShare = DEPENDENT;
      for (int j = rank; j < unknowns; j++) {
        double share = unexplainedShare(j);
        if (share > bestShare) {
          best = j;
          bestShare = share;
        }
      }
      if (best < 0) {
        return;
      }
      weakestPivot = Math.min(weakestPivot, bestShare);
      swapColumns(rank, best);
      for (int i = rank + 1; i < unknowns; i++) {
        Vectors.rotate(pivoted[rank], pivoted[i], rank);
      }
    }
  }

  /** Takes over another's solution of the same problem. */
  void copyFrom(DiffuseSolution other) {
    for (int j = 0; j < unknowns; j++) {
      System.arraycopy(other.pivoted[j], 0, pivoted[j], 0, unknowns + 1);
      order[j] = other.order[j];
      scale[j] = other.scale[j];
    }
    rank = other.rank;
    weakestPivot = other.weakestPivot;
  }

  int rank() {
    return rank;
  }

  boolean isWellConditioned() {
    return weakestPivot >= WELL_CONDITIONED;
  }

  /** Takes up the combination with these loadings, which is added to one of the given variance. */
  void express(double[] loadings, double otherVariance) {
    for (int p = 0; p < rank; p++) {
      factors[p] = unexplained(p, p, loadings) / pivoted[p][p];
    }
    totalSpread = Math.sqrt(variance() + otherVariance);
  }

  /** Takes up a combination, and says whether it is free of the undetermined directions. */
  boolean determines(double[] loadings, double[] magnitudes, double otherVariance) {
    express(loadings, otherVariance);
    for (int j = rank; j < unknowns; j++) {
      if (leftOver(j, loadings, magnitudes) != 0) {
        return false;
      }
    }
    return true;
  }

  /** The loading on one undetermined direction; exactly zero where rounding could explain it. */
  double leftOver(int position, double[] loadings, double[] magnitudes) {
    int unknown = order[position];
    double rest = unexplained(position, rank, loadings);
    double rounding = DEPENDENT * magnitudes[unknown] + ROUNDING * totalSpread * scale[unknown];
    return Math.abs(rest) <= rounding ? 0 : rest;
  }

  double mean() {
    double sum = 0;
    for (int p = 0; p < rank; p++) {
      sum += factors[p] * pivoted[p][unknowns];
    }
    return sum;
  }

  double variance() {
    return Vectors.dot(factors, factors, rank);
  }

  double factor(int position) {
    return position < rank ? factors[position] : 0;
  }

  /** Replaces the loadings v with the covariance of δ and v' δ, R⁻¹ R⁻ᵀ v. */
  void covarianceWithUnknowns(double[] loadings) {
    express(loadings, 0);
    Arrays.fill(loadings, 0);
    for (int p = rank - 1; p >= 0; p--) {
      double rest = factors[p];
      for (int j = p + 1; j < rank; j++) {
        rest -= pivoted[p][j] * loadings[order[j]];
      }
      loadings[order[p]] = rest / pivoted[p][p];
    }
  }

  private double unexplained(int position, int pivots, double[] loadings) {
    double rest = loadings[order[position]];
    for (int p = 0; p < pivots; p++) {
      rest -= factors[p] * pivoted[p][position];
    }
    return rest;
  }

  private double unexplainedShare(int position) {
    double columnScale = scale[order[position]];
    if (columnScale < SMALLEST_SCALE) {
      return 0;
    }
    double squares = 0;
    for (int i = rank; i < unknowns; i++) {
      double share = pivoted[i][position] / columnScale;
      squares += share * share;
    }
    return Math.sqrt(squares);
  }

  private void swapColumns(int first, int second) {
    int unknown = order[first];
    order[first] = order[second];
    order[second] = unknown;
    for (double[] row : pivoted) {
      double kept = row[first];
      row[first] = row[second];
      row[second] = kept;
    }
  }
}
