package dev.betastream.estimation.network;

import dev.betastream.kalman.Arima;
import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.dynamics.CoefficientDynamics;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Term;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;

/** A term for what a step's errors have in common. Without it, a STAR would learn that as drift. */
public final class CommonShock {
  private CommonShock() {}

  static boolean isNeeded(Model model, NetworkStructure structure, FilterSpecification parameters) {
    return structure.pooled()
        && !parameters.dynamicsIn(model.formula()).values().stream()
            .allMatch(CoefficientDynamics::isGiven);
  }

  static Model addedTo(Model model) {
    Formula formula = model.formula();
    Term shock =
        new Term(List.of(new Term.Numeric(NetworkStructure.SHOCK, new Expression.Constant(1))));
    return model.with(
        new Formula(
            formula.response(),
            Stream.concat(formula.terms().stream(), Stream.of(shock)).toList(),
            formula.numberFields(),
            formula.labelFields(),
            formula.extras(),
            formula.source()));
  }

  static FilterSpecification addedTo(FilterSpecification parameters) {
    DMatrixRMaj auto = DMatrixRMaj.wrap(1, 1, new double[] {Double.NaN});
    Map<String, CoefficientDynamics> named = new HashMap<>(parameters.named());
    named.put(
        NetworkStructure.SHOCK,
        new CoefficientDynamics(
            CoefficientDynamics.Kind.ARIMA,
            new Arima(List.of(), 0, List.of(), auto, new DMatrixRMaj(1, 1), null),
            0.0));
    return parameters.with(parameters.noise(), named);
  }

  /**
   * Fitted numbers as a model file can hold them. With given dynamics there is no shock, so the
   * noise takes its variance.
   */
  public static FilterSpecification foldedInto(FilterSpecification fitted) {
    Map<String, CoefficientDynamics> named = new HashMap<>(fitted.named());
    CoefficientDynamics shock = named.remove(NetworkStructure.SHOCK);
    return fitted.with(
        fitted.noise() + (shock == null ? 0 : shock.process().variance().get(0)), named);
  }
}
