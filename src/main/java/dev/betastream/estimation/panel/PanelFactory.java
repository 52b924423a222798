package dev.betastream.estimation.panel;

import dev.betastream.estimation.EstimatorFactory;
import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.design.InputMapper;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.model.Model;
import dev.betastream.model.PanelStructure;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.state.Format1;
import dev.betastream.state.Parts;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes and restores panels, for one thread. */
public final class PanelFactory implements EstimatorFactory {
  final Model model;
  final PanelStructure structure;
  final RowBuilder rowBuilder;
  final @Nullable UnitForecaster forecaster;
  final Function<String, PanelMethod> methods;

  public PanelFactory(Model model, PanelStructure structure, boolean forecasts) {
    this(model, structure, forecasts, series -> methodOf(structure));
  }

  /** Panels with an estimator, by series, other than the model's own. */
  public PanelFactory(
      Model model,
      PanelStructure structure,
      boolean forecasts,
      Function<String, PanelMethod> methods) {
    this.model = model;
    this.structure = structure;
    this.methods = methods;
    rowBuilder = new RowBuilder(model, FilterSpecification.LEAST_SQUARES);
    forecaster = forecasts ? new UnitForecaster(rowBuilder) : null;
  }

  @Override
  public SeriesEstimator start(String series, SideStore sideStore) {
    return new PanelEstimator(this, series, sideStore);
  }

  @Override
  public SeriesEstimator restore(String series, SideStore sideStore, Parts parts) {
    return start(series, sideStore);
  }

  @Override
  public Format1 format1() {
    return Format1.ofPanel(
        InputMapper.format1Sizes(rowBuilder), PanelMethodMapper.partOf(methodOf(structure)));
  }

  double fading(long steps) {
    return Double.isInfinite(structure.halfLife())
        ? 1
        : StrictMath.pow(0.5, (double) steps / structure.halfLife());
  }

  private static PanelMethod methodOf(PanelStructure structure) {
    return switch (structure.estimator()) {
      case FIXED ->
          structure.byUnit() && structure.byTime()
              ? new TwoWayFixedEffects()
              : new OneWayFixedEffects(structure.byTime());
      case RANDOM -> new ErrorComponents(structure);
      case SUR -> new SeeminglyUnrelatedRegressions();
    };
  }
}
