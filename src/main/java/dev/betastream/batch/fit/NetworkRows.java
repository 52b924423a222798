package dev.betastream.batch.fit;

import dev.betastream.batch.NetworkSample;
import dev.betastream.batch.Sample;
import dev.betastream.estimation.design.RegressionRow;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * A network's rows as least squares takes them: on the scale of the link, less offsets and seasons,
 * whitened, and each times the root of its weight.
 */
final class NetworkRows {
  private static final int MOST_ITERATIONS = 100;
  private static final double GREATEST_AUTOCORRELATION = 0.99;

  private final NetworkSample network;
  private final boolean pooled;
  private final List<List<RegressionRow>> bySite;
  private final int[] rowSteps;

  /** By site; zero for none. */
  final double[] autocorrelations;

  NetworkRows(NetworkSample network, boolean pooled) {
    this.network = network;
    this.pooled = pooled;
    rowSteps = network.rowSteps();
    List<Sample> sites = network.bySite();
    bySite =
        pooled ? linearisedTogether(sites) : sites.stream().map(NetworkRows::linearised).toList();
    double[] declared =
        sites.stream()
            .mapToDouble(
                site -> Objects.requireNonNullElse(site.parameters().law().autocorrelation(), 0.0))
            .toArray();
    autocorrelations = Arrays.stream(declared).map(rho -> Double.isNaN(rho) ? 0 : rho).toArray();
    if (Arrays.stream(declared).anyMatch(Double::isNaN)) {
      learn(declared);
    }
  }

  StackedEquations equations() {
    int steps = rowSteps[rowSteps.length - 1] + 1;
    double[][] values = new double[steps][bySite.size()];
    double[][][] regressors = new double[bySite.size()][steps][network.regressors.layout().size()];
    Arrays.stream(values).forEach(step -> Arrays.fill(step, Double.NaN));
    forEachRow(
        (site, step, row) -> {
          double root = Math.sqrt(row.weight);
          values[step][site] = root * row.response;
          Arrays.setAll(regressors[site][step], c -> root * row.regressors[c]);
        });
    return new StackedEquations(
        values,
        (site, step) -> regressors[site][step],
        network.design.layout().intercept(),
        pooled);
  }

  /** What the weights add to the log likelihood of the rows that some equations have kept. */
  double logJacobian(StackedEquations kept) {
    double[] sum = {0};
    forEachRow(
        (site, step, row) ->
            sum[0] += kept.present[site][step] ? StrictMath.log(row.weight) / 2 : 0);
    return sum[0];
  }

  private interface RowVisitor {
    void accept(int site, int step, RegressionRow row);
  }

  private void forEachRow(RowVisitor visitor) {
    for (int site = 0; site < bySite.size(); site++) {
      List<RegressionRow> rows = Sample.whitened(bySite.get(site), autocorrelations[site]);
      for (int i = 0; i < rowSteps.length; i++) {
        if (rows.get(i).isUsable()) {
          visitor.accept(site, rowSteps[i], rows.get(i));
        }
      }
    }
  }

  /**
   * Alternates between the coefficients and their residuals' autocorrelation (Cochrane and Orcutt
   * 1949).
   */
  private void learn(double[] declared) {
    double[] start = autocorrelations.clone();
    Arrays.fill(autocorrelations, 0);
    StackedEquations plain = equations();
    System.arraycopy(start, 0, autocorrelations, 0, start.length);
    double moved = 1;
    for (int iteration = 0; iteration < MOST_ITERATIONS && moved > 1e-6; iteration++) {
      List<StackedEquations.Solution> solved = equations().leastSquares();
      double[][] residuals = plain.residuals(site -> solved.get(site).values);
      double[] products = new double[declared.length];
      double[] squares = new double[declared.length];
      for (int site = 0; site < declared.length; site++) {
        for (int t = 1; t < residuals[site].length; t++) {
          double before = plain.present[site][t] ? residuals[site][t - 1] : 0;
          products[pooled ? 0 : site] += residuals[site][t] * before;
          squares[pooled ? 0 : site] += before * before;
        }
      }
      moved = 0;
      for (int site = 0; site < declared.length; site++) {
        double rho = products[pooled ? 0 : site] / squares[pooled ? 0 : site];
        if (Double.isNaN(declared[site]) && !Double.isNaN(rho)) {
          rho = Math.max(-GREATEST_AUTOCORRELATION, Math.min(GREATEST_AUTOCORRELATION, rho));
          moved = Math.max(moved, Math.abs(rho - autocorrelations[site]));
          autocorrelations[site] = rho;
        }
      }
    }
  }

  private static List<RegressionRow> linearised(Sample sample) {
    return Fit.of(sample.constant(), Fit.Method.ML).linearised();
  }

  private static List<List<RegressionRow>> linearisedTogether(List<Sample> sites) {
    Sample first = sites.get(0);
    List<RegressionRow> all =
        linearised(
            new Sample(
                first.model(),
                first.series(),
                null,
                first.parameters(),
                first.layout(),
                NetworkSample.interleaved(sites.stream().map(Sample::rows).toList())));
    return IntStream.range(0, sites.size())
        .mapToObj(
            site ->
                IntStream.range(0, first.rows().size())
                    .mapToObj(t -> all.get(t * sites.size() + site))
                    .toList())
        .toList();
  }
}
