package dev.betastream.batch.diagnose;

import dev.betastream.batch.fit.StackedEquations;
import dev.betastream.estimation.results.NullableDoubleList;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.SweepOperator;
import dev.betastream.kalman.Vectors;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.SpatialWeights;
import dev.betastream.records.SpaceTimeCorrelation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/** What a network's own values say of its order. */
final class OrderIdentification {
  /** Partial autoregression matrices are given for up to so many sites, and sites times lags. */
  private static final int MOST_SITES = 100;

  private static final int LARGEST_SYSTEM = 600;
  private static final int DEEPEST_SUGGESTION = 6;

  private final double[][] values;
  private final NetworkStructure structure;
  private final SpatialWeights weights;
  private final int sites;

  /** By spatial order, step and site: the values less each site's mean, with zero for a hole. */
  private final double[][][] centred;

  OrderIdentification(double[][] values, NetworkStructure structure) {
    this.values = values;
    this.structure = structure;
    weights = structure.weights();
    sites = values[0].length;
    double[] means =
        IntStream.range(0, sites)
            .mapToDouble(
                i ->
                    Arrays.stream(values)
                        .mapToDouble(step -> step[i])
                        .filter(Double::isFinite)
                        .average()
                        .orElse(0))
            .toArray();
    centred = new double[weights.highestOrder() + 1][values.length][sites];
    for (int t = 0; t < values.length; t++) {
      for (int i = 0; i < sites; i++) {
        centred[0][t][i] = Double.isNaN(values[t][i]) ? 0 : values[t][i] - means[i];
      }
      for (int order = 1; order < centred.length; order++) {
        for (int i = 0; i < sites; i++) {
          centred[order][t][i] = weights.mean(order, i, centred[0][t]);
        }
      }
    }
  }

  /** The partial ones solve Pfeifer and Deutsch's Yule-Walker equations, a term at a time. */
  List<SpaceTimeCorrelation> autocorrelations(int lags) {
    int orders = centred.length;
    double[][][] gamma = new double[orders][orders][lags + 1];
    for (int l = 0; l < orders; l++) {
      for (int k = 0; k < orders; k++) {
        for (int lag = 0; lag <= lags; lag++) {
          for (int t = lag; t < values.length; t++) {
            gamma[l][k][lag] += Vectors.dot(centred[l][t - lag], centred[k][t]);
          }
        }
      }
    }
    List<SpaceTimeCorrelation> correlations = new ArrayList<>();
    for (int size = 1; size <= lags * orders; size++) {
      DMatrixRMaj products = new DMatrixRMaj(size, size);
      double[] right = new double[size];
      for (int a = 0; a < size; a++) {
        right[a] = gamma[a % orders][0][a / orders + 1];
        for (int b = 0; b <= a; b++) {
          products.set(a, b, gamma[a % orders][b % orders][a / orders - b / orders]);
          products.set(b, a, products.get(a, b));
        }
      }
      SweepOperator sweep = new SweepOperator(products);
      int order = (size - 1) % orders;
      correlations.add(
          new SpaceTimeCorrelation(
              (size - 1) / orders + 1,
              order,
              ResultRecords.known(
                  right[size - 1] / Math.sqrt(gamma[order][order][0] * gamma[0][0][0])),
              sweep.determines(size - 1)
                  ? ResultRecords.known(sweep.solve(right)[size - 1])
                  : null));
    }
    return correlations;
  }

  /** From the Yule-Walker equations of vector autoregressions (Tiao and Box 1981). */
  @Nullable List<List<List<@Nullable Double>>> partialAutoregression(int lags) {
    if (sites > MOST_SITES) {
      return null;
    }
    int deepest = Math.min(lags, Math.min(LARGEST_SYSTEM, values.length / 2) / sites);
    // Entry (i, j) of gamma[h] sums site i's value times site j's h steps later.
    DMatrixRMaj[] gamma = new DMatrixRMaj[deepest + 1];
    for (int lag = 0; lag <= deepest; lag++) {
      gamma[lag] = new DMatrixRMaj(sites, sites);
      for (int t = lag; t < values.length; t++) {
        CommonOps_DDRM.multAddTransB(
            DMatrixRMaj.wrap(sites, 1, centred[0][t - lag]),
            DMatrixRMaj.wrap(sites, 1, centred[0][t]),
            gamma[lag]);
      }
    }
    List<List<List<@Nullable Double>>> matrices = new ArrayList<>();
    for (int depth = 1; depth <= deepest; depth++) {
      DMatrixRMaj products = new DMatrixRMaj(depth * sites, depth * sites);
      for (int a = 0; a < depth; a++) {
        for (int b = 0; b < depth; b++) {
          CommonOps_DDRM.insert(
              a >= b ? gamma[a - b] : CommonOps_DDRM.transpose(gamma[b - a], null),
              products,
              a * sites,
              b * sites);
        }
      }
      SweepOperator sweep = new SweepOperator(products);
      int last = (depth - 1) * sites;
      List<List<@Nullable Double>> rows = new ArrayList<>();
      for (int i = 0; i < sites; i++) {
        int site = i;
        double[] solution =
            sweep.solve(
                IntStream.range(0, depth * sites)
                    .mapToDouble(a -> gamma[a / sites + 1].get(a % sites, site))
                    .toArray());
        rows.add(
            NullableDoubleList.of(
                sites, j -> sweep.determines(last + j) ? solution[last + j] : Double.NaN));
      }
      matrices.add(rows);
    }
    return matrices;
  }

  /** Adds time lags, each with its best spatial order, until two in a row bring no better BIC. */
  List<Integer> suggestedOrder(int lags) {
    int deepest = Math.max(1, Math.min(Math.min(lags, DEEPEST_SUGGESTION), values.length / 10));
    List<Integer> order = new ArrayList<>();
    List<Integer> best = List.of(0);
    double bestScore = Double.POSITIVE_INFINITY;
    while (order.size() < Math.min(deepest, best.size() + 2)) {
      int chosen = 0;
      double chosenScore = Double.POSITIVE_INFINITY;
      for (int space = 0; space <= weights.highestOrder(); space++) {
        double score = bic(Stream.concat(order.stream(), Stream.of(space)).toList(), deepest);
        chosen = score < chosenScore ? space : chosen;
        chosenScore = score < chosenScore ? score : chosenScore;
      }
      order.add(chosen);
      if (chosenScore < bestScore) {
        best = List.copyOf(order);
        bestScore = chosenScore;
      }
    }
    return best;
  }

  /**
   * The sum of the sites' own, which is what least squares minimises, on rows that all orders have.
   */
  private double bic(List<Integer> order, int deepest) {
    List<NetworkStructure.Lag> lags = NetworkStructure.lagsOf(order);
    StackedEquations equations =
        new StackedEquations(
            values,
            (site, t) ->
                DoubleStream.concat(
                        lags.stream()
                            .mapToDouble(
                                lag ->
                                    t < deepest
                                        ? Double.NaN
                                        : centred[lag.space()][t - lag.time()][site]),
                        DoubleStream.of(1))
                    .toArray(),
            lags.size(),
            structure.pooled());
    List<StackedEquations.Solution> solutions = equations.leastSquares();
    double[][] residuals = equations.residuals(site -> solutions.get(site).values);
    double score = 0;
    for (int i = 0; i < sites; i++) {
      double squares = Vectors.dot(residuals[i], residuals[i]);
      int rows = equations.rowsOf(i);
      score +=
          squares > 0
              ? rows * StrictMath.log(squares / rows)
                  + solutions.get(i).normal.rank() * StrictMath.log(rows)
              : 0;
    }
    return score;
  }
}
