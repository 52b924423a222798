package dev.betastream.batch;

import dev.betastream.engine.Engine;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.network.NetworkFactory;
import dev.betastream.estimation.network.SiteDesign;
import dev.betastream.estimation.network.SiteGatheringEstimator;
import dev.betastream.estimation.network.SiteValues;
import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.time.Position;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Takes the place of a network's estimator in the engine, and only keeps its values. */
public final class NetworkSample extends SiteGatheringEstimator {
  /** A longer gap is cut to this many steps beyond the lags that are looked at. */
  private static final int LONGEST_GAP = 200;

  public final String series;
  public final SiteDesign design;
  public final FilterSpecification parameters;
  private final NetworkFactory factory;
  private final Formula formula;

  /** By step and then by site, the regressors beside the lags. */
  private final List<double[][]> own = new ArrayList<>();

  private final List<double[]> steps = new ArrayList<>();
  private final List<@Nullable Position> positions = new ArrayList<>();
  private long lastStep;

  private NetworkSample(
      Model model,
      NetworkStructure network,
      String series,
      SideStore sideStore,
      SiteDesign design,
      FilterSpecification parameters) {
    super(new SiteValues(model, network), design, sideStore);
    this.series = series;
    this.design = design;
    this.parameters = parameters;
    formula = model.formula();
    factory = new NetworkFactory(model, network, parameters, false);
  }

  public static InMemorySeries allSeries(Model model, NetworkStructure network) {
    return new InMemorySeries(
        new Engine(
            model,
            parameters -> {
              SiteDesign design = new SiteDesign(model, network, parameters);
              return (series, sideStore) ->
                  new NetworkSample(model, network, series, sideStore, design, parameters);
            }));
  }

  @Override
  public void close(Position at, Consumer<SpecificRecord> out) {
    for (long gap = Math.min(LONGEST_GAP, at.step() - lastStep - 1); gap > 0; gap--) {
      steps.add(new double[0]);
      own.add(new double[0][]);
      positions.add(null);
    }
    steps.add(siteValues.close());
    own.add(regressors.close(at, siteValues.size()));
    regressors.forget();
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

  /** A site's regressors at a step, under the last layout. The values are {@link #values}. */
  public double[] regressors(double[][] values, int site, int step) {
    double[] row = new double[regressors.layout().size()];
    if (site < own.get(step).length) {
      System.arraycopy(own.get(step)[site], 0, row, 0, own.get(step)[site].length);
    }
    return design.exact(site, pastOf(values, step, design.depth()), row);
  }

  /** All sites as one regression, as a STAR runs. */
  public Sample pooled() {
    CoefficientLayout plain = regressors.layout();
    RowBuilder rowBuilder = factory.design().rowBuilder();
    CoefficientLayout layout = rowBuilder.layoutWith(plain.levels(formula));
    List<String> names = IntStream.range(0, plain.size()).mapToObj(plain::name).toList();
    int[] sources =
        IntStream.range(0, layout.size()).map(c -> names.indexOf(layout.name(c))).toArray();
    List<Sample> sites = bySite();
    List<RegressionRow> rows = new ArrayList<>();
    for (int t = 0; t < sites.get(0).rows().size(); t++) {
      for (int site = 0; site < sites.size(); site++) {
        RegressionRow row = sites.get(site).rows().get(t);
        // Only the common shock has no source.
        rows.add(
            new RegressionRow(
                layout,
                row.position,
                site == 0 ? row.elapsed : 0,
                Arrays.stream(sources).mapToDouble(c -> c < 0 ? 1 : row.regressors[c]).toArray(),
                row.complete,
                row.observed));
      }
    }
    return new Sample(series, null, rowBuilder.parameters(), layout, rows);
  }

  /** Each site as a regression of its own. A row that lacks a lag tells nothing. */
  public List<Sample> bySite() {
    double[][] values = values();
    List<Sample> samples = new ArrayList<>();
    for (int site = 0; site < siteValues.size(); site++) {
      String name = siteValues.name(site);
      CoefficientLayout layout = factory.layoutOf(name, regressors.layout());
      List<RegressionRow> rows = new ArrayList<>();
      for (int t = 0; t < values.length; t++) {
        Position at = positions.get(t);
        if (at != null) {
          double[] row = regressors(values, site, t);
          long elapsed = rows.isEmpty() ? 0 : at.step() - rows.get(rows.size() - 1).position.step();
          rows.add(
              new RegressionRow(
                  layout,
                  at,
                  elapsed,
                  row,
                  Arrays.stream(row).noneMatch(Double::isNaN),
                  values[t][site]));
        }
      }
      samples.add(new Sample(series, name, parameters.ofSite(name), layout, rows));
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
