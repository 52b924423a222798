package dev.betastream.batch.fit;

import dev.betastream.batch.NetworkSample;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.network.SpectralRadius;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.SweepOperator;
import dev.betastream.kalman.Vectors;
import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.UserText;
import dev.betastream.records.FitReport;
import dev.betastream.records.FittedCoefficient;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/** Fits a network with constant coefficients, whatever dynamics its model has online. */
public final class NetworkFit {
  /** Matrices over all sites' coefficients are formed up to this size. */
  public static final int LARGEST_SYSTEM = 1500;

  private static final int MOST_ITERATIONS = 200;

  public final StackedEquations equations;

  /** By site, on the shifted values. */
  private final double[][] shifted;

  /** By site, in the data's own; NaN where not determined. */
  final double[][] coefficients;

  private final double[][] stdErrors;
  public double[][] residuals;
  private final NetworkSample network;
  private final NetworkRows rows;
  private final List<String> warnings = new ArrayList<>();

  public NetworkFit(NetworkSample network, NetworkStructure structure, Fit.Method method) {
    this.network = network;

    rows = new NetworkRows(network, structure.pooled());
    equations = rows.equations();
    warnOfAbsences(network.values());
    if (method != Fit.Method.LS) {
      equations.keepWholeSteps();
    }
    shifted = new double[equations.sites][];
    coefficients = new double[equations.sites][equations.terms];
    stdErrors = new double[equations.sites][equations.terms];
    List<StackedEquations.Solution> plain = equations.leastSquares();
    Arrays.setAll(shifted, site -> plain.get(site).values);
    residuals = equations.residuals(site -> shifted[site]);
    if (method == Fit.Method.LS) {
      withSandwich(plain);
    } else {
      generalise(method);
    }
  }

  public static FitReport of(
      Model model, NetworkStructure structure, NetworkSample network, Fit.Method method) {
    if (method != Fit.Method.LS && method != Fit.Method.GLS && method != Fit.Method.ML) {
      throw new ModelException("a network is fitted by ls, gls or ml, not " + method);
    }
    return new NetworkFit(network, structure, method).report(model, method);
  }

  /** One site that is often absent costs its neighbours their rows too. */
  private void warnOfAbsences(double[][] values) {
    List<double[]> steps =
        Arrays.stream(values).filter(step -> !Arrays.stream(step).allMatch(Double::isNaN)).toList();
    List<String> absent =
        IntStream.range(0, equations.sites)
            .filter(
                site ->
                    4 * steps.stream().filter(step -> Double.isNaN(step[site])).count()
                        > steps.size())
            .mapToObj(site -> UserText.quoted(network.siteValues.name(site)))
            .toList();
    if (!absent.isEmpty()) {
      warnings.add(
          "A row that lacks a neighbour's lag is left out, and over a quarter of the steps lack "
              + String.join(", ", absent.subList(0, Math.min(5, absent.size())))
              + (absent.size() > 5 ? " and others" : "")
              + "; consider taking such sites out of the weights.");
    }
  }

  /** That of the sites' noise, on average; null if the model has none. */
  public @Nullable Double autocorrelation() {
    return network.parameters.law().autocorrelation() == null
        ? null
        : Arrays.stream(rows.autocorrelations).average().orElseThrow();
  }

  public double spectralRadius() {
    return SpectralRadius.of(network.design, coefficients);
  }

  /** Whether the sites' covariance can be estimated and inverted. */
  public boolean hasCovariance() {
    return equations.sites <= LARGEST_SYSTEM
        && equations.steps() > equations.sites + equations.terms;
  }

  /** Least squares' covariance, (X'X)⁻¹ X' (Σ ⊗ I) X (X'X)⁻¹ (Saint-Frard 2011, section 3.3). */
  private void withSandwich(List<StackedEquations.Solution> plain) {
    DMatrixRMaj pooledCovariance =
        equations.pooled ? pooledSandwich(plain.get(0).normal.inverse()) : null;
    for (int i = 0; i < equations.sites; i++) {
      DMatrixRMaj covariance =
          pooledCovariance == null ? plain.get(i).normal.inverse() : pooledCovariance;
      if (pooledCovariance == null) {
        boolean spare = equations.rowsOf(i) > plain.get(i).normal.rank();
        CommonOps_DDRM.scale(
            spare ? Vectors.dot(residuals[i], residuals[i]) / equations.rowsOf(i) : Double.NaN,
            covariance);
      }
      unshift(i, plain.get(i).normal, covariance, 0);
    }
  }

  /** In a large network each step's summed scores stand in for the sites' covariance. */
  private DMatrixRMaj pooledSandwich(DMatrixRMaj bread) {
    DMatrixRMaj meat = new DMatrixRMaj(equations.terms, equations.terms);
    if (equations.sites <= Limits.SITES_WITH_COVARIANCE) {
      meat =
          equations.weighted(equations.autocovariance(residuals, 0), new double[equations.terms]);
    } else {
      for (int t = 0; t < equations.hasRows.length; t++) {
        DMatrixRMaj score = new DMatrixRMaj(equations.terms, 1);
        for (int i = 0; i < equations.sites; i++) {
          Vectors.addMultiple(score.data, residuals[i][t], equations.x[i][t]);
        }
        CommonOps_DDRM.multAddTransB(score, score, meat);
      }
    }
    return CommonOps_DDRM.mult(CommonOps_DDRM.mult(bread, meat, null), bread, null);
  }

  /** Feasible generalised least squares with Σ = C(0), once for gls and until Σ settles for ml. */
  private void generalise(Fit.Method method) {
    if (!hasCovariance() || equations.freeParameters() > LARGEST_SYSTEM) {
      throw new ModelException(
          "--method %s needs more steps in which every site has a row (%d here) than sites, and at most %d coefficients; use --method ls"
              .formatted(method, equations.steps(), LARGEST_SYSTEM));
    }
    double before = Double.POSITIVE_INFINITY;
    for (int iteration = 1; ; iteration++) {
      SweepOperator covariance = new SweepOperator(equations.autocovariance(residuals, 0));
      if (covariance.rank() < equations.sites) {
        throw new ModelException(
            "some sites' errors are zero or repeat each other, so --method "
                + method
                + " cannot weigh them; use --method ls");
      }
      StackedEquations.Solution all = equations.together(covariance.inverse());
      Arrays.setAll(
          shifted,
          site ->
              Arrays.copyOfRange(
                  all.values,
                  equations.indexOf(site, 0),
                  equations.indexOf(site, 0) + equations.terms));
      residuals = equations.residuals(site -> shifted[site]);
      boolean settled =
          method == Fit.Method.GLS
              || before - covariance.logDeterminant() < 1e-14 * equations.sites;
      if (settled || iteration == MOST_ITERATIONS) {
        DMatrixRMaj inverse = all.normal.inverse();
        IntStream.range(0, equations.sites)
            .forEach(site -> unshift(site, all.normal, inverse, equations.indexOf(site, 0)));
        if (!settled) {
          warnings.add("The iteration had not settled after " + MOST_ITERATIONS + " steps.");
        }
        return;
      }
      before = covariance.logDeterminant();
    }
  }

  private void unshift(int site, SweepOperator normal, DMatrixRMaj covariance, int offset) {
    for (int c = 0; c < equations.terms; c++) {
      double[] combination = equations.combinationFor(site, c);
      double[] placed = new double[covariance.numRows];
      System.arraycopy(combination, 0, placed, offset, combination.length);
      double variance = 0;
      for (int a = 0; a < combination.length; a++) {
        for (int b = 0; b < combination.length; b++) {
          variance += combination[a] * covariance.get(offset + a, offset + b) * combination[b];
        }
      }
      boolean known = normal.determines(placed);
      coefficients[site][c] =
          known
              ? Vectors.dot(combination, shifted[site]) + equations.offsetFor(site, c)
              : Double.NaN;
      stdErrors[site][c] = known ? Math.sqrt(variance) : Double.NaN;
    }
  }

  private FitReport report(Model model, Fit.Method method) {
    FitReport report = Fit.blankReport(model, network.series, method);
    CoefficientLayout layout = network.regressors.layout();
    for (int site = 0; site < (equations.pooled ? 1 : equations.sites); site++) {
      for (int place = 0; place < layout.size(); place++) {
        int c = layout.reported(place);
        String name =
            (equations.pooled ? "" : network.siteValues.name(site) + ":") + layout.name(c);
        report
            .getCoefficients()
            .add(
                new FittedCoefficient(
                    name,
                    ResultRecords.known(coefficients[site][c]),
                    ResultRecords.known(stdErrors[site][c])));
      }
    }
    long count = IntStream.range(0, equations.sites).mapToLong(equations::rowsOf).sum();
    report.setObservations(count);
    report.setAutocorrelation(autocorrelation());
    report.setNoiseVariance(
        ResultRecords.known(
            Arrays.stream(residuals).mapToDouble(site -> Vectors.dot(site, site)).sum()
                / (double) count));
    report.setSpectralRadius(ResultRecords.known(spectralRadius()));
    if (report.getSpectralRadius() != null && report.getSpectralRadius() >= 1) {
      warnings.add(
          "The spectral radius is one or more, so the fitted network is not stable; difference the"
              + " values.");
    }
    DMatrixRMaj errors =
        equations.sites <= LARGEST_SYSTEM ? equations.autocovariance(residuals, 0) : null;
    if (errors != null) {
      report.setNoiseCovariance(ResultRecords.rows(errors));
      report.setNoiseCovarianceNames(
          IntStream.range(0, equations.sites).mapToObj(network.siteValues::name).toList());
    }
    SweepOperator covariance = errors != null && hasCovariance() ? new SweepOperator(errors) : null;
    if (!layout.observation().hasNoiseVariance()) {
      report.setNoiseVariance(null);
      warnings.add(
          "There is no likelihood, since a family's sites are fitted by weighted least squares on"
              + " the scale of the link.");
    } else if (covariance != null && covariance.rank() == equations.sites) {
      double steps = equations.steps();
      double logLikelihood =
          -steps
                  / 2
                  * (equations.sites * (StrictMath.log(2 * Math.PI) + 1)
                      + covariance.logDeterminant())
              + rows.logJacobian(equations);
      double numbers =
          (double) report.getCoefficients().stream().filter(each -> each.getValue() != null).count()
              + equations.sites * (equations.sites + 1.0) / 2;
      report.setLogLikelihood(logLikelihood);
      report.setAic(2 * (numbers - logLikelihood));
      report.setBic(numbers * StrictMath.log(steps) - 2 * logLikelihood);
    } else {
      warnings.add(
          "There is no likelihood, since the sites' covariance cannot be estimated from these"
              + " steps.");
    }
    report.setWarnings(warnings);
    return report;
  }
}
