package dev.betastream.estimation.network;

import dev.betastream.estimation.EstimatorFactory;
import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.component.Components;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.InputMapper;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.forecast.ForecastCombination;
import dev.betastream.estimation.regression.MonitoredRegression;
import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.state.Format1;
import dev.betastream.state.Parts;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes and restores the networks that share one set of parameters, for one thread. */
public final class NetworkFactory implements EstimatorFactory {
  final Model model;
  final NetworkStructure structure;
  final SiteDesign design;
  private final Learning usual;
  private final Map<String, Learning> bySite = new HashMap<>();
  final @Nullable NetworkForecaster forecaster;

  /**
   * Whether a site learns nothing from a row whose own lag is a prediction; its error is too large.
   */
  final boolean skipsGuessedRows;

  /** As it is declared; null for none. */
  final @Nullable Double autocorrelation;

  /** Whether each site has an estimate of its own, with its prediction. */
  boolean estimatesBySite;

  /** What serves the sites that have one set of parameters. */
  record Learning(RowBuilder rowBuilder, MonitoredRegression.Setup setup, boolean combines) {
    Learning(RowBuilder rowBuilder, boolean forecasts) {
      this(
          rowBuilder,
          MonitoredRegression.Setup.of(rowBuilder.model(), rowBuilder.parameters()),
          forecasts
              && ForecastCombination.isNeeded(rowBuilder, rowBuilder.model().forecast().horizon()));
    }
  }

  public NetworkFactory(
      Model declared,
      NetworkStructure structure,
      FilterSpecification parameters,
      boolean forecasts) {
    boolean shocked = CommonShock.isNeeded(declared, structure, parameters);
    model = shocked ? CommonShock.addedTo(declared) : declared;
    this.structure = structure;
    autocorrelation = parameters.law().autocorrelation();
    FilterSpecification white =
        structure.pooled() ? parameters.with(parameters.law().with(null)) : parameters;
    FilterSpecification all = shocked ? CommonShock.addedTo(white) : white;
    design = new SiteDesign(model, structure, all);
    usual = new Learning(design.rowBuilder, forecasts);
    parameters
        .perSite()
        .forEach(
            (site, own) -> bySite.put(site, new Learning(new RowBuilder(model, own), forecasts)));
    skipsGuessedRows = parameters.damps();
    estimatesBySite = !structure.pooled();
    forecaster = forecasts ? new NetworkForecaster(model, design) : null;
  }

  /** Has a STAR give its estimates and alerts by site, as a backtest needs them. */
  public NetworkFactory bySite() {
    estimatesBySite = true;
    return this;
  }

  /** The design that the network runs with, which may have a {@link CommonShock}. */
  public SiteDesign design() {
    return design;
  }

  /** A site's regression, or with null the one that all share. */
  MonitoredRegression regressionOf(String series, @Nullable String site, SideStore sideStore) {
    Learning own = bySite.getOrDefault(site, usual);
    return new MonitoredRegression(
        own.setup(),
        series,
        site,
        Components.online(model, own.rowBuilder().parameters(), sideStore));
  }

  @Nullable ForecastCombination combinationOf(@Nullable String site) {
    return bySite.getOrDefault(site, usual).combines()
        ? new ForecastCombination(model.forecast().horizon())
        : null;
  }

  /** The network's layout with a site's own dynamics. */
  public CoefficientLayout layoutOf(@Nullable String site, CoefficientLayout shared) {
    Learning own = bySite.get(site);
    return own == null ? shared : own.rowBuilder().layoutWith(shared.levels());
  }

  @Override
  public SeriesEstimator start(String series, SideStore sideStore) {
    return new NetworkEstimator(this, series, sideStore);
  }

  @Override
  public SeriesEstimator restore(String series, SideStore sideStore, Parts parts) {
    NetworkEstimator network = new NetworkEstimator(this, series, sideStore);
    network.mapper.restore(parts, network);
    return network;
  }

  @Override
  public Format1 format1() {
    return Format1.ofNetwork(
        InputMapper.format1Sizes(design.layout()), design.depth(), structure.pooled());
  }
}
