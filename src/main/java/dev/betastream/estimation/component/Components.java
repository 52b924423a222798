package dev.betastream.estimation.component;

import dev.betastream.estimation.InMemorySideStore;
import dev.betastream.estimation.SideStore;
import dev.betastream.model.Model;
import dev.betastream.model.dynamics.CoefficientDynamics;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.formula.Term;
import java.util.List;

/** The one registration of the components that learn beside the coefficients. */
public final class Components {
  private Components() {}

  /** Those of a series or site that runs online under these parameters. */
  public static List<Component> online(
      Model model, FilterSpecification parameters, SideStore sideStore) {
    if (!arePresent(model)) {
      return List.of();
    }
    CoefficientDynamics level = parameters.dynamicsIn(model.formula()).get(Term.INTERCEPT);
    return List.of(
        new Seasons(
            new Seasons.Settings(
                model,
                Double.isNaN(parameters.noise()) && parameters.law().autocorrelation() == null,
                level != null && !level.isGiven()),
            sideStore));
  }

  /** Those of an equation whose numbers are all given. */
  public static List<Component> given(Model model) {
    return arePresent(model)
        ? List.of(new Seasons(new Seasons.Settings(model, false, false), new InMemorySideStore()))
        : List.of();
  }

  /** Whether a model has any. They keep values in the side store. */
  public static boolean arePresent(Model model) {
    return !model.formula().extras().seasons().isEmpty();
  }
}
