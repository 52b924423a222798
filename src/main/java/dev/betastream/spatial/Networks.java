package dev.betastream.spatial;

import dev.betastream.kalman.Arima;
import dev.betastream.kalman.StateReader;
import dev.betastream.model.Expression;
import dev.betastream.model.Formula;
import dev.betastream.model.Model;
import dev.betastream.model.Motion;
import dev.betastream.model.Specification;
import dev.betastream.model.Structure;
import dev.betastream.model.Term;
import dev.betastream.regression.Monitor;
import dev.betastream.regression.Shelf;
import dev.betastream.regression.Subject;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/** Makes and restores the networks that share one set of parameters, for one thread. */
public final class Networks implements Subject.Maker {
  final Model model;
  final Structure.Network structure;
  final SiteDesign design;
  final Monitor.Setup setup;
  final @Nullable NetworkForecaster forecaster;

  /**
   * Whether a site learns nothing from a row whose own lag is a prediction; its error is too large.
   */
  final boolean skipsGuessedRows;

  public Networks(
      Model declared, Structure.Network structure, Specification parameters, boolean forecasts) {
    boolean shocked =
        structure.pooled()
            && !parameters.motionsIn(declared.formula()).values().stream()
                .allMatch(Motion::isGiven);
    model = shocked ? withShock(declared) : declared;
    this.structure = structure;
    Specification all = shocked ? withShock(parameters) : parameters;
    design = new SiteDesign(model, structure, all);
    setup = Monitor.Setup.of(model, all);
    skipsGuessedRows = parameters.damps();
    forecaster = forecasts ? new NetworkForecaster(model, design) : null;
  }

  @Override
  public Subject start(String series, Shelf shelf) {
    return new Network(this, series, shelf);
  }

  @Override
  public @Nullable Subject read(String series, Shelf shelf, StateReader in) {
    Network network = new Network(this, series, shelf);
    return network.read(in) ? network : null;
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
            List.of()));
  }

  private static Specification withShock(Specification parameters) {
    DMatrixRMaj auto = DMatrixRMaj.wrap(1, 1, new double[] {Double.NaN});
    Map<String, Motion> named = new HashMap<>(parameters.named());
    named.put(
        SiteDesign.SHOCK,
        new Motion(
            Motion.Kind.ARIMA,
            new Arima(List.of(), 0, List.of(), auto, new DMatrixRMaj(1, 1), null)));
    return new Specification(
        parameters.noise(),
        named,
        parameters.fallback(),
        parameters.joint(),
        parameters.damps(),
        parameters.adapts());
  }
}
