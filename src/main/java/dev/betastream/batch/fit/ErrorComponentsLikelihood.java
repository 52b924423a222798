package dev.betastream.batch.fit;

import dev.betastream.estimation.panel.CrossProducts;
import dev.betastream.estimation.panel.NormalEquations;
import dev.betastream.kalman.SweepOperator;
import dev.betastream.kalman.Vectors;
import dev.betastream.model.limits.ModelException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * The likelihood of random effects in any panel, −(n (log 2πσ² + 1) + log det V) / 2, with the
 * coefficients and the noise σ² profiled out. The rows' covariance is σ² V, with V = I + a Z Z' + b
 * M M' for the dummies Z and M of the two factors (Monfort 2020). The factor with more levels is
 * absorbed level by level, and the other by Woodbury's identity.
 */
final class ErrorComponentsLikelihood {
  private static final int MOST_MINOR_LEVELS = 1000;

  /** Each is the response less its first value, the regressors likewise, and last a one. */
  private final List<double[]> rows = new ArrayList<>();

  private final List<List<Integer>> major;
  private final int[] minor;
  private final int minorLevels;
  private final int width;

  /** The regression at some variances, and the log determinant of the rows' covariance. */
  record Profile(NormalEquations slopes, double logDeterminant, int rows) {
    double noise() {
      return slopes.squares() / rows;
    }

    double logLikelihood() {
      return -(rows * (StrictMath.log(2 * Math.PI * noise()) + 1) + logDeterminant) / 2;
    }
  }

  /** The minor factor is null where there is only one. */
  ErrorComponentsLikelihood(
      List<double[]> vectors, int columns, List<?> majorOfRows, @Nullable List<?> minorOfRows) {
    width = columns + 1;
    for (double[] vector : vectors) {
      double[] row = CrossProducts.minus(Arrays.copyOf(vector, width), vectors.get(0));
      row[columns] = 1;
      rows.add(row);
    }
    major =
        List.copyOf(
            IntStream.range(0, rows.size())
                .boxed()
                .collect(
                    Collectors.groupingBy(
                        majorOfRows::get, LinkedHashMap::new, Collectors.toList()))
                .values());
    Map<Object, Integer> levels = new HashMap<>();
    minor =
        minorOfRows == null
            ? new int[rows.size()]
            : minorOfRows.stream()
                .mapToInt(level -> levels.computeIfAbsent(level, key -> levels.size()))
                .toArray();
    minorLevels = Math.max(1, levels.size());
    if (minorLevels > MOST_MINOR_LEVELS) {
      throw new ModelException(
          "with both effects, fit takes up to "
              + MOST_MINOR_LEVELS
              + " units or up to as many periods");
    }
  }

  /** At the effects' variances as multiples of the noise's. */
  Profile at(double majorRatio, double minorRatio) {
    DMatrixRMaj products = new DMatrixRMaj(width, width);
    DMatrixRMaj crossed = new DMatrixRMaj(minorLevels, width);
    DMatrixRMaj amongMinor = CommonOps_DDRM.identity(minorLevels);
    double logDeterminant = 0;
    for (List<Integer> group : major) {
      double[] mean = new double[width];
      group.forEach(row -> Vectors.addMultiple(mean, 1.0 / group.size(), rows.get(row)));
      double kept = 1 / (1 + group.size() * majorRatio);
      logDeterminant -= StrictMath.log(kept);
      CrossProducts.addProduct(products, mean, group.size() * kept);
      for (int row : group) {
        double[] deviation = CrossProducts.minus(rows.get(row), mean);
        CrossProducts.addProduct(products, deviation, 1);
        for (int c = 0; minorRatio > 0 && c < width; c++) {
          crossed.add(minor[row], c, deviation[c] + kept * mean[c]);
        }
        for (int other = 0; minorRatio > 0 && other < group.size(); other++) {
          amongMinor.add(
              minor[row],
              minor[group.get(other)],
              minorRatio * ((row == group.get(other) ? 1 : 0) - majorRatio * kept));
        }
      }
    }
    SweepOperator sweep = new SweepOperator(amongMinor);
    CommonOps_DDRM.multAddTransA(
        -minorRatio, crossed, CommonOps_DDRM.mult(sweep.inverse(), crossed, null), products);
    return new Profile(
        new NormalEquations(products, new double[width]),
        logDeterminant + sweep.logDeterminant(),
        rows.size());
  }
}
