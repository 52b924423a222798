package dev.betastream.batch;

import dev.betastream.engine.Engine;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.network.SiteDesign;
import dev.betastream.estimation.network.SiteGatheringEstimator;
import dev.betastream.estimation.network.SiteValues;
import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.time.Position;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Takes the place of a network's estimator in the engine, and only keeps its values. */
public final class NetworkSample extends SiteGatheringEstimator {
  /** A longer gap is cut to this many steps beyond the lags that are looked at. */
  private static final int LONGEST_GAP = 200;

  public final String series;
  public final SiteDesign design;
  final FilterSpecification parameters;
  private final List<double[]> steps = new ArrayList<>();
  private final List<@Nullable Position> positions = new ArrayList<>();
  private long lastStep;

  private NetworkSample(
      String series, SiteValues siteValues, SiteDesign design, FilterSpecification parameters) {
    super(siteValues);
    this.series = series;
    this.design = design;
    this.parameters = parameters;
  }

  public static InMemorySeries allSeries(Model model, NetworkStructure network) {
    return new InMemorySeries(
        new Engine(
            model,
            parameters -> {
              SiteDesign design = new SiteDesign(model, network, parameters);
              return (series, sideStore) ->
                  new NetworkSample(series, new SiteValues(model, network), design, parameters);
            }));
  }

  @Override
  public void close(Position at, Consumer<SpecificRecord> out) {
    for (long gap = Math.min(LONGEST_GAP, at.step() - lastStep - 1); gap > 0; gap--) {
      steps.add(new double[0]);
      positions.add(null);
    }
    steps.add(siteValues.close());
    positions.add(at);
    lastStep = at.step();
  }

  /** By step and then by site, with NaN where there is none. */
  public double[][] values() {
    double[][] values = new double[steps.size()][];
    for (int t = 0; t < values.length; t++) {
      values[t] = Arrays.copyOf(steps.get(t), siteValues.size());
      Arrays.fill(values[t], steps.get(t).length, siteValues.size(), Double.NaN);
    }
    return values;
  }

  /** Each site as a regression of its own. A row that lacks a lag tells nothing. */
  public List<Sample> bySite() {
    double[][] values = values();
    List<Sample> samples = new ArrayList<>();
    for (int site = 0; site < siteValues.size(); site++) {
      List<RegressionRow> rows = new ArrayList<>();
      for (int t = 0; t < values.length; t++) {
        Position at = positions.get(t);
        if (at != null) {
          double[] regressors = design.exact(site, pastOf(values, t, design.depth()));
          long elapsed = rows.isEmpty() ? 0 : at.step() - rows.get(rows.size() - 1).position.step();
          rows.add(
              new RegressionRow(
                  design.layout(),
                  at,
                  elapsed,
                  regressors,
                  Arrays.stream(regressors).noneMatch(Double::isNaN),
                  values[t][site]));
        }
      }
      samples.add(new Sample(series, siteValues.name(site), parameters, design.layout(), rows));
    }
    return samples;
  }

  public static double[][] pastOf(double[][] values, int step, int depth) {
    double[][] past = new double[depth][];
    Arrays.setAll(
        past,
        lag ->
            lag < step
                ? values[step - 1 - lag]
                : DoubleStream.generate(() -> Double.NaN).limit(values[0].length).toArray());
    return past;
  }
}
