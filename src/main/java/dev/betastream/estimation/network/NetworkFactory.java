package dev.betastream.estimation.network;

import dev.betastream.estimation.EstimatorFactory;
import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.design.InputMapper;
import dev.betastream.estimation.regression.MonitoredRegression;
import dev.betastream.kalman.Arima;
import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.dynamics.CoefficientDynamics;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Extras;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Term;
import dev.betastream.state.Format1;
import dev.betastream.state.Parts;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/** Makes and restores the networks that share one set of parameters, for one thread. */
public final class NetworkFactory implements EstimatorFactory {
  final Model model;
  final NetworkStructure structure;
  final SiteDesign design;
  final MonitoredRegression.Setup setup;
  final @Nullable NetworkForecaster forecaster;

  /**
   * Whether a site learns nothing from a row whose own lag is a prediction; its error is too large.
   */
  final boolean skipsGuessedRows;

  public NetworkFactory(
      Model declared,
      NetworkStructure structure,
      FilterSpecification parameters,
      boolean forecasts) {
    boolean shocked =
        structure.pooled()
            && !parameters.dynamicsIn(declared.formula()).values().stream()
                .allMatch(CoefficientDynamics::isGiven);
    model = shocked ? withShock(declared) : declared;
    this.structure = structure;
    FilterSpecification all = shocked ? withShock(parameters) : parameters;
    design = new SiteDesign(model, structure, all);
    setup = MonitoredRegression.Setup.of(model, all);
    skipsGuessedRows = parameters.damps();
    forecaster = forecasts ? new NetworkForecaster(model, design) : null;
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

  /** Without a term for what a step's errors have in common, a STAR would learn that as drift. */
  private static Model withShock(Model model) {
    Formula formula = model.formula();
    Term shock = new Term(List.of(new Term.Numeric(SiteDesign.SHOCK, new Expression.Constant(1))));
    return model.with(
        new Formula(
            formula.response(),
            Stream.concat(formula.terms().stream(), Stream.of(shock)).toList(),
            formula.numberFields(),
            List.of(),
            Extras.NONE));
  }

  private static FilterSpecification withShock(FilterSpecification parameters) {
    DMatrixRMaj auto = DMatrixRMaj.wrap(1, 1, new double[] {Double.NaN});
    Map<String, CoefficientDynamics> named = new HashMap<>(parameters.named());
    named.put(
        SiteDesign.SHOCK,
        new CoefficientDynamics(
            CoefficientDynamics.Kind.ARIMA,
            new Arima(List.of(), 0, List.of(), auto, new DMatrixRMaj(1, 1), null),
            0.0));
    return new FilterSpecification(
        parameters.noise(),
        parameters.law(),
        named,
        parameters.fallback(),
        parameters.joint(),
        parameters.damps(),
        parameters.adapts());
  }
}
