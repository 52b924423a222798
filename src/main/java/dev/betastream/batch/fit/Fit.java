package dev.betastream.batch.fit;

import dev.betastream.batch.FittedParameters;
import dev.betastream.batch.Sample;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.equation.Equation;
import dev.betastream.estimation.equation.Prediction;
import dev.betastream.estimation.observation.Likelihood;
import dev.betastream.estimation.observation.Reading;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.Arima;
import dev.betastream.kalman.Dynamics;
import dev.betastream.model.Model;
import dev.betastream.model.dynamics.CoefficientDynamics;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.dynamics.ResponseLaw;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.NumberText;
import dev.betastream.model.time.Position;
import dev.betastream.records.Drift;
import dev.betastream.records.FitReport;
import dev.betastream.records.FittedBlock;
import dev.betastream.records.FittedCoefficient;
import dev.betastream.records.FittedDrift;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One series' fitted numbers, and the report on them. */
public final class Fit {
  /** The values of {@code --method}. */
  public enum Method {
    ML,
    LS,
    GLS,
    REINSEL,
    COOLEY_PRESCOTT,
    TWO_STEP;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  private static final int ROWS_PER_NUMBER = 10;

  /** In standard deviations of a regressor. */
  private static final double FAR_FROM_ZERO = 3;

  public final Sample sample;

  /** Null when the rows were too few to estimate anything. */
  public final @Nullable FittedParameters parameters;

  private final FitReport report;

  /** A fit whose report the method then completes, with this many numbers estimated. */
  Fit(Sample sample, Method method, @Nullable FittedParameters parameters, int estimated) {
    this.sample = sample;
    this.parameters = parameters;
    report = blankReport(sample.model(), sample.series(), method);
    report.setObservations(sample.rows().stream().filter(RegressionRow::isUsable).count());
    if (parameters == null) {
      warn(
          "Too few rows: "
              + report.getObservations()
              + " leave none to estimate the variances from.");
    } else {
      describe(parameters, estimated);
    }
  }

  /**
   * Fits a sample.
   *
   * @throws ModelException if the method does not suit the model
   */
  public static Fit of(Sample sample, Method method) {
    if (method == Method.LS || method == Method.GLS) {
      throw new ModelException(
          "--method "
              + method
              + " is for networks; for least squares, make the coefficients constant");
    }
    return method == Method.ML
        ? MaximumLikelihood.fit(sample)
        : DriftingIntercept.fit(sample, method);
  }

  static FitReport blankReport(Model model, String series, Method method) {
    return blankReport(model, series, method.toString());
  }

  static FitReport blankReport(Model model, String series, String method) {
    FitReport blank = new FitReport();
    blank.setModel(model.name());
    blank.setSeries(series);
    blank.setMethod(method);
    blank.setDynamics(new ArrayList<>());
    blank.setCoefficients(new ArrayList<>());
    blank.setWarnings(new ArrayList<>());
    return blank;
  }

  /** The series, or the site within it. */
  public String subject() {
    return sample.site() == null ? sample.series() : sample.series() + ", " + sample.site();
  }

  public FitReport report() {
    return report;
  }

  /** The series' parameters with the fitted numbers in place of auto. */
  public FilterSpecification specification() {
    FilterSpecification declared = sample.parameters();
    if (parameters == null) {
      return declared;
    }
    CoefficientLayout layout = sample.layout();
    Dynamics dynamics = parameters.dynamics(layout);
    Map<String, CoefficientDynamics> named = new HashMap<>(declared.named());
    List<FilterSpecification.Joint> joint = new ArrayList<>();
    int coefficient = 0;
    for (int b = 0; b < layout.declaredDynamics().size(); b++) {
      CoefficientDynamics own = layout.declaredDynamics().get(b);
      // Whatever has no centre must not be written with the default's.
      boolean isCentred = own.centre() != null && layout.hasCentre(coefficient);
      CoefficientDynamics fitted =
          new CoefficientDynamics(
              own.kind(),
              dynamics.block(b + dynamics.firstCoefficientBlock()).process(),
              isCentred
                  ? Double.valueOf(
                      coefficient == dynamics.centres().moving
                          ? CoefficientDynamics.NOW
                          : dynamics.centres().get(coefficient))
                  : null);
      if (b < declared.joint().size()) {
        joint.add(new FilterSpecification.Joint(declared.joint().get(b).terms(), fitted));
      } else if (!own.isGiven() || Double.isNaN(layout.centre(coefficient, false))) {
        named.put(layout.name(coefficient), fitted);
      }
      coefficient += fitted.process().terms();
    }

    return new FilterSpecification(
        layout.observation().unitVariance(parameters.noise),
        new ResponseLaw(
            declared.law().family(),
            Objects.requireNonNullElse(report.getDispersion(), 0.0),
            report.getAutocorrelation()),
        named,
        declared.fallback(),
        joint,
        declared.damps(),
        declared.adapts());
  }

  /**
   * The rows as weighted least squares takes them. Each response is the filter's reading of it, on
   * the scale of the link and less any offset and season.
   */
  public List<RegressionRow> linearised() {
    FittedParameters fitted =
        parameters != null ? parameters : new LikelihoodSurface(sample).start();
    Equation equation = fitted.withHindsight(sample);
    List<RegressionRow> rows = new ArrayList<>();
    for (RegressionRow given : sample.rows()) {
      Prediction prediction = equation.take(given);
      RegressionRow row = prediction.row.widenedTo(sample.layout());
      Reading reading = row.isUsable() ? prediction.reading() : new Reading(Double.NaN, Double.NaN);
      rows.add(row.uncensored(reading.value()).with(0, prediction.weightOf(reading.variance())));
    }
    return rows;
  }

  void warn(String warning) {
    report.getWarnings().add(warning);
  }

  private void describe(FittedParameters fitted, int estimated) {
    CoefficientLayout layout = sample.layout();
    Equation equation = fitted.equation(sample);
    Likelihood likelihood = FittedParameters.run(equation, sample);
    double logLikelihood = likelihood.log(1);
    report.setLogLikelihood(ResultRecords.known(logLikelihood));
    report.setAic(
        ResultRecords.known(
            2 * (estimated + report.getObservations() - likelihood.rows() - logLikelihood)));
    report.setNoiseVariance(
        layout.observation().hasNoiseVariance() ? Double.valueOf(fitted.noise) : null);
    report.setDispersion(
        layout.observation().hasDispersion() ? Double.valueOf(fitted.noise) : null);
    // A STAR's rows come whitened, so its filter has no autocorrelation.
    double autocorrelation = fitted.dynamics(layout).autocorrelation();
    report.setAutocorrelation(
        Double.isNaN(autocorrelation)
            ? sample.parameters().law().autocorrelation()
            : Double.valueOf(autocorrelation));
    Position last = sample.rows().get(sample.rows().size() - 1).position;
    report.setCoefficients(
        equation.table(last, layout, equation.moments()).entries(FittedCoefficient::new));
    for (Drift drift : ResultRecords.dynamics(layout, fitted.dynamics(layout), 1)) {
      report
          .getDynamics()
          .add(
              new FittedDrift(
                  drift.getName(),
                  drift.getVariance(),
                  null,
                  drift.getAr(),
                  unknownErrors(drift.getAr()),
                  drift.getMa(),
                  unknownErrors(drift.getMa())));
    }
    if (!sample.parameters().joint().isEmpty()) {
      report.setJoint(specification().joint().stream().map(Fit::reportOf).toList());
    }
    if (likelihood.rows() < ROWS_PER_NUMBER * estimated) {
      warn(
          "Too few rows: %d are left to estimate %s, so the fit is rough."
              .formatted(likelihood.rows(), NumberText.counted(estimated, "number")));
    }
    suggestCentres(layout);
    for (FittedCoefficient coefficient : report.getCoefficients()) {
      if (coefficient.getValue() == null) {
        warn(
            "The data do not determine "
                + coefficient.getName()
                + ": its regressor is always zero, or follows from the others.");
      }
    }
  }

  /** A slope's drift about a distant zero mostly moves the level, which is seldom what is meant. */
  private void suggestCentres(CoefficientLayout layout) {
    for (int i = 0; i < layout.size(); i++) {
      if (Double.isNaN(layout.centre(i, true)) && layout.centre(i, false) == 0) {
        double mean = sample.mean(i);
        double spread = sample.spread(i);
        if (spread > 0 && Math.abs(mean) > FAR_FROM_ZERO * spread) {
          warn(
              "%s stays near %s, but the line turns about 0 as its slope drifts: give it centre: auto to turn it about the mean."
                  .formatted(layout.name(i), NumberText.of(mean, 3)));
        }
      }
    }
  }

  private static FittedBlock reportOf(FilterSpecification.Joint block) {
    Arima process = block.declared().process();
    return new FittedBlock(
        block.terms(),
        process.ar().stream().map(ResultRecords::rows).toList(),
        process.ma().stream().map(ResultRecords::rows).toList(),
        ResultRecords.rows(process.variance()));
  }

  private static List<@Nullable Double> unknownErrors(List<Double> lags) {
    return new ArrayList<>(Collections.nCopies(lags.size(), null));
  }
}
