package dev.betastream.model;

import dev.betastream.model.text.NumberText;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * One regression for many units.
 *
 * @param byUnit whether the units have effects
 * @param byTime whether the periods have effects
 * @param halfLife in steps; infinite where nothing is forgotten
 */
public record PanelStructure(
    String memberField,
    boolean byUnit,
    boolean byTime,
    Estimator estimator,
    boolean emitsEffects,
    double halfLife)
    implements Structure {
  /** The values of the model file's {@code estimator}. */
  public enum Estimator {
    FIXED,
    RANDOM,
    SUR
  }

  @Override
  public String kind() {
    return "panel";
  }

  @Override
  public Map<String, String> signature() {
    return Map.of(
        "kind",
        "panel by " + memberField,
        "estimator",
        estimator.name().toLowerCase(Locale.ROOT),
        "effects",
        !byTime ? "unit" : byUnit ? "both" : "time");
  }

  @Override
  public List<String> description() {
    String effects = !byTime ? "units" : byUnit ? "units and periods" : "periods";
    return List.of(
        "It is a panel whose units are named by %s, with %s; %s."
            .formatted(
                memberField,
                estimator == Estimator.SUR
                    ? "coefficients for each unit and correlated errors"
                    : estimator.name().toLowerCase(Locale.ROOT) + " effects of the " + effects,
                Double.isInfinite(halfLife)
                    ? "every period counts alike"
                    : "a period's weight halves in " + NumberText.of(halfLife, 3) + " steps"));
  }

  @Override
  public boolean closesSteps() {
    return true;
  }

  @Override
  public Scope forecastScope() {
    return Scope.UNIT;
  }

  @Override
  public boolean hasDynamics() {
    return false;
  }
}
