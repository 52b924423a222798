package dev.betastream.analysis;

import static java.util.Objects.requireNonNull;

import dev.betastream.engine.Engine;
import dev.betastream.engine.Lanes;
import dev.betastream.kalman.Moments;
import dev.betastream.model.Model;
import dev.betastream.model.Structure;
import dev.betastream.panel.Panels;
import dev.betastream.records.Estimate;
import dev.betastream.records.FitReport;
import dev.betastream.records.FittedCoefficient;
import dev.betastream.regression.Layout;
import dev.betastream.regression.Results;
import java.util.Arrays;
import java.util.Comparator;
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
  private final Structure.Panel structure;
  private final Map<String, PanelRows> collected = new LinkedHashMap<>();
  private final Map<String, Estimate> latest = new LinkedHashMap<>();

  public PanelFit(Model model, Structure.Panel structure) {
    this.model = model;
    this.structure = structure;
  }

  /** The lanes to run the file through, whose results go to {@link #take}. */
  public Lanes lanes() {
    return new Lanes(
        isRandom()
            ? new Engine(
                model,
                parameters ->
                    new Panels(
                        model,
                        structure,
                        false,
                        series -> collected.computeIfAbsent(series, key -> new PanelRows())))
            : new Engine(model, Set.of()));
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
                : structure.estimator() == Structure.Estimator.SUR
                    ? Fit.Method.GLS
                    : Fit.Method.LS);
    Estimate last = requireNonNull(latest.get(series));
    report.setObservations(last.getObservations());
    if (isRandom()) {
      maximise(requireNonNull(collected.get(series)), report);
    } else {
      report.setNoiseVariance(last.getNoiseVariance());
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
    return structure.estimator() == Structure.Estimator.RANDOM;
  }

  private void maximise(PanelRows data, FitReport report) {
    Layout layout = data.layout;
    if (layout == null || data.vectors.size() <= layout.size() + 2) {
      report.getWarnings().add("Too few rows to estimate the variances from.");
      return;
    }
    boolean both = structure.byUnit() && structure.byTime();
    boolean unitsAreMajor =
        both
            ? Set.copyOf(data.units).size() >= Set.copyOf(data.periods).size()
            : structure.byUnit();
    ComponentsLikelihood likelihood =
        new ComponentsLikelihood(
            data.vectors,
            layout.size(),
            unitsAreMajor ? data.units : data.periods,
            !both ? null : unitsAreMajor ? data.periods : data.units);
    ToDoubleFunction<double[]> height =
        point -> likelihood.at(ratio(point, 0), ratio(point, 1)).logLikelihood();
    Climber best =
        DoubleStream.of(1, 4)
            .mapToObj(
                start ->
                    Climber.climb(
                        height, both ? new double[] {start, start} : new double[] {start}, 1e-6))
            .max(Comparator.comparingDouble(Climber::height))
            .orElseThrow();
    double[] peak = best.point();
    for (int i = 0; i < peak.length; i++) {
      double[] without = peak.clone();
      without[i] = 0;
      if (height.applyAsDouble(without) > best.height() - 1e-7) {
        peak = without;
        report
            .getWarnings()
            .add(
                "The variance of the "
                    + ((i == 0) == unitsAreMajor ? "units'" : "periods'")
                    + " effects is at zero.");
      }
    }
    ComponentsLikelihood.Profile found = likelihood.at(ratio(peak, 0), ratio(peak, 1));
    report.setNoiseVariance(found.noise());
    report.setUnitVariance(
        structure.byUnit() ? found.noise() * ratio(peak, unitsAreMajor ? 0 : 1) : null);
    report.setTimeVariance(
        structure.byTime() ? found.noise() * ratio(peak, unitsAreMajor ? 1 : 0) : null);
    report.setLogLikelihood(Results.known(found.logLikelihood()));
    report.setAic(
        Results.known(2 * (found.slopes().rank() + 1 + peak.length - found.logLikelihood())));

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
                  known ? Results.known(Math.sqrt(moments.variance(i))) : null));
    }
  }

  /** Logarithmic for large ratios, and zero at an ordinary point. */
  private static double ratio(double[] point, int index) {
    return index < point.length
        ? StrictMath.pow(0.1 * StrictMath.sinh(Math.min(Math.abs(point[index]), 20)), 2)
        : 0;
  }
}
