package dev.betastream.estimation.panel;

import dev.betastream.estimation.EstimatorFactory;
import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.design.InputMapper;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.regression.MonitoredRegression;
import dev.betastream.model.Model;
import dev.betastream.model.PanelStructure;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.state.Format1;
import dev.betastream.state.Parts;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Makes and restores panels, for one thread. */
public final class PanelFactory implements EstimatorFactory {
  final Model model;
  final PanelStructure structure;
  final RowBuilder rowBuilder;
  private final UnitDesign usual;
  private final Map<String, UnitDesign> own = new HashMap<>();
  final Function<String, PanelMethod> methods;

  /** Is told of each row as its period closes. */
  public interface RowListener {
    /** The prediction is from the periods before, and NaN if there is none. */
    void predicted(String unit, RegressionRow row, double mean, double variance);
  }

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
    usual = UnitDesign.of(model, forecasts, false);
    rowBuilder = usual.rowBuilder();
    structure
        .formulas()
        .forEach(
            (unit, formula) -> own.put(unit, UnitDesign.of(model.with(formula), forecasts, true)));
  }

  @Override
  public SeriesEstimator start(String series, SideStore sideStore) {
    return new PanelEstimator(this, series, sideStore, null);
  }

  /** A panel that is never stored, and that tells what it predicts for each row. */
  public SeriesEstimator start(String series, SideStore sideStore, RowListener listener) {
    return new PanelEstimator(this, series, sideStore, listener);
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

  UnitDesign designOf(String unit) {
    return own.getOrDefault(unit, usual);
  }

  /** Whether each unit's own regression is watched, for want of common slopes. */
  boolean watchesUnits() {
    return structure.estimator() == PanelStructure.Estimator.SUR && model.alerts().enabled();
  }

  /** The units share the panel's rate of false alerts. */
  MonitoredRegression watchOf(String series, UnitState unit) {
    return new MonitoredRegression(
        MonitoredRegression.Setup.of(
            unit.design.rowBuilder().model(),
            FilterSpecification.LEAST_SQUARES.reacting(true, true),
            unit.watchedAmong),
        series,
        unit.name,
        List.of());
  }

  static PanelMethod methodOf(PanelStructure structure) {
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
