package dev.betastream.batch.fit;

import static java.util.Objects.requireNonNull;

import dev.betastream.engine.Engine;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.panel.PanelFactory;
import dev.betastream.estimation.panel.PanelRows;
import dev.betastream.estimation.panel.SeeminglyUnrelatedRegressions;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.Moments;
import dev.betastream.model.Model;
import dev.betastream.model.PanelStructure;
import dev.betastream.records.Estimate;
import dev.betastream.records.FitReport;
import dev.betastream.records.FittedCoefficient;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;

/**
 * Fits panels to a whole file: random effects by maximum likelihood, and the others as streamed.
 */
public final class PanelFit {
  private final Model model;
  private final PanelStructure structure;
  private final Map<String, PanelRows> collected = new LinkedHashMap<>();
  private final Map<String, SeeminglyUnrelatedRegressions> systems = new HashMap<>();
  private final Map<String, Estimate> latest = new LinkedHashMap<>();

  public PanelFit(Model model, PanelStructure structure) {
    this.model = model;
    this.structure = structure;
  }

  /** The series to run the file through, whose results go to {@link #take}. */
  public InMemorySeries allSeries() {
    return new InMemorySeries(
        new Engine(
            model,
            parameters ->
                switch (structure.estimator()) {
                  case FIXED -> new PanelFactory(model, structure, false);
                  case RANDOM -> PanelRows.factory(model, structure, collected);
                  case SUR ->
                      new PanelFactory(
                          model,
                          structure,
                          false,
                          series ->
                              systems.computeIfAbsent(
                                  series, key -> new SeeminglyUnrelatedRegressions()));
                }));
  }

  public void take(SpecificRecord result) {
    if (result instanceof Estimate estimate) {
      latest.put(estimate.getSeries(), estimate);
    }
  }

  public List<String> series() {
    return List.copyOf(latest.keySet());
  }

  public FitReport report(String series) {
    FitReport report =
        Fit.blankReport(
            model,
            series,
            isRandom()
                ? Fit.Method.ML
                : structure.estimator() == PanelStructure.Estimator.SUR
                    ? Fit.Method.GLS
                    : Fit.Method.LS);
    Estimate last = requireNonNull(latest.get(series));
    report.setObservations(last.getObservations());
    if (isRandom()) {
      maximise(requireNonNull(collected.get(series)), report);
    } else {
      report.setNoiseVariance(last.getNoiseVariance());
      if (systems.containsKey(series) && last.getNoiseVariance() != null) {
        systems.get(series).describe(report);
      }
      last.getCoefficients()
          .forEach(
              each ->
                  report
                      .getCoefficients()
                      .add(
                          new FittedCoefficient(
                              each.getName(), each.getValue(), each.getStdError())));
    }
    return report;
  }

  private boolean isRandom() {
    return structure.estimator() == PanelStructure.Estimator.RANDOM;
  }

  private void maximise(PanelRows data, FitReport report) {
    CoefficientLayout layout = data.layout;
    if (layout == null || data.vectors.size() <= layout.size() + 2) {
      report.getWarnings().add("Too few rows to estimate the variances from.");
      return;
    }
    boolean both = structure.byUnit() && structure.byTime();
    boolean unitsAreMajor =
        both
            ? Set.copyOf(data.units).size() >= Set.copyOf(data.periods).size()
            : structure.byUnit();
    ErrorComponentsLikelihood likelihood =
        new ErrorComponentsLikelihood(
            data.vectors,
            layout.size(),
            unitsAreMajor ? data.units : data.periods,
            !both ? null : unitsAreMajor ? data.periods : data.units);
    ToDoubleFunction<double[]> logLikelihood =
        point -> likelihood.at(ratio(point, 0), ratio(point, 1)).logLikelihood();
    TrustRegionOptimizer best =
        DoubleStream.of(1, 4)
            .mapToObj(
                start ->
                    TrustRegionOptimizer.maximise(
                        logLikelihood,
                        both ? new double[] {start, start} : new double[] {start},
                        1e-6))
            .max(Comparator.comparingDouble(TrustRegionOptimizer::objective))
            .orElseThrow();
    double[] maximum = best.point();
    for (int i = 0; i < maximum.length; i++) {
      double[] without = maximum.clone();
      without[i] = 0;
      if (logLikelihood.applyAsDouble(without) > best.objective() - 1e-7) {
        maximum = without;
        report
            .getWarnings()
            .add(
                "The variance of the "
                    + ((i == 0) == unitsAreMajor ? "units'" : "periods'")
                    + " effects is at zero.");
      }
    }
    ErrorComponentsLikelihood.Profile found = likelihood.at(ratio(maximum, 0), ratio(maximum, 1));
    report.setNoiseVariance(found.noise());
    report.setUnitVariance(
        structure.byUnit() ? found.noise() * ratio(maximum, unitsAreMajor ? 0 : 1) : null);
    report.setTimeVariance(
        structure.byTime() ? found.noise() * ratio(maximum, unitsAreMajor ? 1 : 0) : null);
    report.setLogLikelihood(ResultRecords.known(found.logLikelihood()));
    report.setAic(
        ResultRecords.known(
            2 * (found.slopes().rank() + 1 + maximum.length - found.logLikelihood())));

    // The rows were counted from the first, so the intercept goes through that and the column of
    // ones.
    double[] level = Arrays.copyOf(data.vectors.get(0), layout.size() + 1);
    level[layout.size()] = -1;
    Moments moments = found.slopes().through(level, 0, found.noise());
    for (int place = 0; place < layout.size(); place++) {
      int i = layout.reported(place);
      boolean known =
          i > 0
              ? found.slopes().determines(i)
              : IntStream.range(1, level.length)
                  .allMatch(c -> found.slopes().determines(c) || level[c] == 0);
      report
          .getCoefficients()
          .add(
              new FittedCoefficient(
                  layout.name(i),
                  known ? moments.mean(i) : null,
                  known ? ResultRecords.known(Math.sqrt(moments.variance(i))) : null));
    }
  }

  /** Logarithmic for large ratios, and zero at an ordinary point. */
  private static double ratio(double[] point, int index) {
    return index < point.length
        ? StrictMath.pow(0.1 * StrictMath.sinh(Math.min(Math.abs(point[index]), 20)), 2)
        : 0;
  }
}
