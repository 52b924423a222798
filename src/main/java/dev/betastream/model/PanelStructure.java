package dev.betastream.model;

import dev.betastream.model.formula.Formula;
import dev.betastream.model.text.NumberText;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One regression for many units.
 *
 * @param byUnit whether the units have effects
 * @param byTime whether the periods have effects
 * @param halfLife in steps; infinite where nothing is forgotten
 * @param formulas by unit, for those that have their own; their fields are in the order of the
 *     model's
 * @param hasCommonFormula whether the model's formula serves the other units
 */
public record PanelStructure(
    String memberField,
    boolean byUnit,
    boolean byTime,
    Estimator estimator,
    boolean emitsEffects,
    double halfLife,
    Map<String, Formula> formulas,
    boolean hasCommonFormula)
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
    Map<String, String> signature =
        new HashMap<>(
            Map.of(
                "kind",
                "panel by " + memberField,
                "estimator",
                estimator.name().toLowerCase(Locale.ROOT),
                "effects",
                !byTime ? "unit" : byUnit ? "both" : "time"));
    if (!formulas.isEmpty()) {
      signature.put(
          "formulas",
          new TreeMap<>(formulas)
              .entrySet().stream()
                  .map(each -> each.getKey() + ": " + each.getValue().text())
                  .collect(Collectors.joining("; ")));
    }
    return signature;
  }

  @Override
  public List<String> description() {
    String effects = !byTime ? "units" : byUnit ? "units and periods" : "periods";
    return Stream.concat(
            Stream.of(
                "It is a panel whose units are named by %s, with %s; %s."
                    .formatted(
                        memberField,
                        estimator == Estimator.SUR
                            ? "coefficients for each unit and correlated errors"
                            : estimator.name().toLowerCase(Locale.ROOT)
                                + " effects of the "
                                + effects,
                        Double.isInfinite(halfLife)
                            ? "every period counts alike"
                            : "a period's weight halves in "
                                + NumberText.of(halfLife, 3)
                                + " steps")),
            formulas.entrySet().stream()
                .map(
                    each ->
                        "The unit "
                            + each.getKey()
                            + " has its own formula, "
                            + each.getValue().text()
                            + "."))
        .toList();
  }

  @Override
  public boolean needs(String member, String field, Formula formula) {
    return formulas.isEmpty() || formulas.getOrDefault(member, formula).uses(field);
  }

  /** The same panel under another estimator. */
  public PanelStructure with(Estimator other) {
    return new PanelStructure(
        memberField, byUnit, byTime, other, false, halfLife, formulas, hasCommonFormula);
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
