package dev.betastream.batch.diagnose;

import dev.betastream.batch.NetworkSample;
import dev.betastream.batch.fit.Fit;
import dev.betastream.batch.fit.NetworkFit;
import dev.betastream.batch.fit.StackedEquations;
import dev.betastream.estimation.results.NullableDoubleList;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.SweepOperator;
import dev.betastream.kalman.Vectors;
import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.text.NumberText;
import dev.betastream.records.Diagnosis;
import dev.betastream.records.TestResult;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/** Tests of the residuals of a network's least-squares fit (Saint-Frard 2011). */
public final class NetworkDiagnostics {
  /** A single lag's test inverts a matrix with a row for each pair of sites. */
  private static final int MOST_SITES_FOR_SINGLE_LAGS = 30;

  private final NetworkFit fit;
  private final StackedEquations equations;
  private final int sites;
  private final double steps;

  NetworkDiagnostics(NetworkFit fit) {
    this.fit = fit;
    equations = fit.equations;
    sites = equations.sites;
    steps = equations.steps();
  }

  public static Diagnosis of(
      Model model, NetworkStructure structure, NetworkSample network, int lags) {
    NetworkFit fit = new NetworkFit(network, structure, Fit.Method.LS);
    NetworkDiagnostics tests = new NetworkDiagnostics(fit);
    Diagnosis diagnosis =
        RegressionDiagnostics.report(
            model,
            network.series,
            IntStream.range(0, tests.sites).mapToLong(fit.equations::rowsOf).sum(),
            tests.portmanteaus(structure, lags));
    if (diagnosis.getTests().get(0).getStatistic() != null) {
      IntStream.rangeClosed(1, lags)
          .forEach(lag -> diagnosis.getTests().addAll(tests.singleLag(lag)));
    }
    if (tests.sites <= Limits.SITES_WITH_COVARIANCE) {
      diagnosis.setResidualAutocorrelations(tests.residualAutocorrelations(lags));
    }
    diagnosis.setSpectralRadius(ResultRecords.known(fit.spectralRadius()));
    OrderIdentification identification = new OrderIdentification(network.values(), structure);
    diagnosis.setAutocorrelations(identification.autocorrelations(lags));
    diagnosis.setPartialAutoregression(identification.partialAutoregression(lags));
    diagnosis.setSuggestedOrder(identification.suggestedOrder(lags));
    return diagnosis;
  }

  /**
   * With C(h) the residuals' autocovariances and q(h) = tr(C(h)' C(0)⁻¹ C(h) C(0)⁻¹), the tests are
   * n Σ q(h) and n² Σ q(h) / (n − h) (section 3.1).
   */
  List<TestResult> portmanteaus(NetworkStructure structure, int lags) {
    long degrees =
        (long) sites * sites * lags
            - (long) (equations.pooled ? 1 : sites)
                * NetworkStructure.lagsOf(structure.order()).size();
    SweepOperator covariance =
        fit.hasCovariance() && lags < steps && degrees > 0
            ? new SweepOperator(equations.autocovariance(fit.residuals, 0))
            : null;
    if (covariance == null || covariance.rank() < sites) {
      String reason =
          degrees <= 0
              ? "it needs more --lags"
              : "it needs more steps than sites or lags, up to "
                  + NetworkFit.LARGEST_SYSTEM
                  + " sites, and errors that do not repeat each other";
      return new ArrayList<>(
          List.of(
              TestResults.impossible("portmanteau", reason),
              TestResults.impossible("portmanteau-adjusted", reason)));
    }
    DMatrixRMaj inverse = covariance.inverse();
    double plain = 0;
    double adjusted = 0;
    for (int lag = 1; lag <= lags; lag++) {
      DMatrixRMaj lagged = equations.autocovariance(fit.residuals, lag);
      double trace = Vectors.dot(times(inverse, lagged).data, times(lagged, inverse).data);
      plain += steps * trace;
      adjusted += steps * steps * trace / (steps - lag);
    }
    String within = "within " + NumberText.counted(lags, "step");
    return new ArrayList<>(
        List.of(
            chiSquared("portmanteau", plain, degrees, within),
            chiSquared("portmanteau-adjusted", adjusted, degrees, within)));
  }

  /**
   * H(h) = n c' Ω⁻¹ c for the autocovariances c at one lag. Ω allows for the fitting: with G their
   * slope in the coefficients, M = X'X / n and K their covariance with the scores, it is Σ ⊗ Σ − G
   * M⁻¹ K' − K M⁻¹ G' + G M⁻¹ (X' (Σ ⊗ I) X / n) M⁻¹ G'. H*(h) is H(h) n / (n − h).
   */
  private List<TestResult> singleLag(int lag) {
    String name = "H(" + lag + ")";
    String adjusted = "H*(" + lag + ")";
    if (sites > MOST_SITES_FOR_SINGLE_LAGS
        || equations.freeParameters() > NetworkFit.LARGEST_SYSTEM) {
      return Stream.of(name, adjusted)
          .map(
              each ->
                  TestResults.impossible(
                      each, "it is made for up to " + MOST_SITES_FOR_SINGLE_LAGS + " sites"))
          .toList();
    }
    int freeParameters = equations.freeParameters();
    DMatrixRMaj covariance = equations.autocovariance(fit.residuals, 0);
    DMatrixRMaj slopes = new DMatrixRMaj(sites * sites, freeParameters);
    DMatrixRMaj withScores = new DMatrixRMaj(sites * sites, freeParameters);
    for (int l = 0; l < sites; l++) {
      for (int j = 0; j < sites; j++) {
        double[] moment = new double[equations.terms];
        for (int t = lag; t < equations.hasRows.length; t++) {
          Vectors.addMultiple(moment, fit.residuals[j][t - lag] / steps, equations.x[l][t]);
        }
        for (int c = 0; c < moment.length; c++) {
          slopes.add(l * sites + j, equations.indexOf(l, c), moment[c]);
          for (int i = 0; i < sites; i++) {
            withScores.add(
                i * sites + j, equations.indexOf(l, c), covariance.get(i, l) * moment[c]);
          }
        }
      }
    }
    DMatrixRMaj influence =
        times(slopes, equations.together(CommonOps_DDRM.identity(sites)).normal.inverse());
    DMatrixRMaj spread = CommonOps_DDRM.kron(covariance, covariance, null);
    CommonOps_DDRM.multAddTransB(-steps, influence, withScores, spread);
    CommonOps_DDRM.multAddTransB(-steps, withScores, influence, spread);
    CommonOps_DDRM.multAddTransB(
        steps,
        times(influence, equations.weighted(covariance, new double[freeParameters])),
        influence,
        spread);
    SweepOperator inverse = new SweepOperator(spread);
    double[] lagged = equations.autocovariance(fit.residuals, lag).data;
    double statistic = steps * Vectors.dot(lagged, inverse.solve(lagged));
    int degrees = Math.max(1, inverse.rank());
    String when = NumberText.counted(lag, "step") + " before";
    return List.of(
        chiSquared(name, statistic, degrees, when),
        chiSquared(adjusted, statistic * steps / (steps - lag), degrees, when));
  }

  /** R(h)[i][j] = C(h)[i][j] / √(C(0)[i][i] C(0)[j][j]). */
  private List<List<List<@Nullable Double>>> residualAutocorrelations(int lags) {
    DMatrixRMaj now = equations.autocovariance(fit.residuals, 0);
    List<List<List<@Nullable Double>>> matrices = new ArrayList<>();
    for (int lag = 1; lag <= Math.min(lags, steps - 1); lag++) {
      double[] lagged = equations.autocovariance(fit.residuals, lag).data;
      Arrays.setAll(
          lagged,
          cell ->
              lagged[cell]
                  / Math.sqrt(
                      now.get(cell / sites, cell / sites) * now.get(cell % sites, cell % sites)));
      matrices.add(NullableDoubleList.rowsOf(lagged, sites));
    }
    return matrices;
  }

  private static TestResult chiSquared(String name, double statistic, long degrees, String when) {
    return TestResults.chiSquared(
        name,
        statistic,
        degrees,
        "The errors follow from errors " + when + ", which the model misses.",
        "There is no sign that the errors follow from errors " + when + ".");
  }

  private static DMatrixRMaj times(DMatrixRMaj left, DMatrixRMaj right) {
    return CommonOps_DDRM.mult(left, right, null);
  }
}
