package dev.betastream.model.dynamics;

import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Term;
import dev.betastream.model.text.Names;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The noise and the dynamics that one series runs with.
 *
 * @param noise the noise variance, or NaN for auto; one in a family other than the Gaussian
 * @param named dynamics by the name of a term or of a coefficient
 * @param fallback the dynamics of every other coefficient
 * @param damps whether outliers lose their weight
 * @param adapts whether the estimate jumps once a change is found
 * @param perSite in a GSTAR, the parameters of the sites that have their own
 */
public record FilterSpecification(
    double noise,
    ResponseLaw law,
    Map<String, CoefficientDynamics> named,
    CoefficientDynamics fallback,
    List<Joint> joint,
    boolean damps,
    boolean adapts,
    Map<String, FilterSpecification> perSite) {

  /** Constant coefficients and unknown noise, with every row used as it is. */
  public static final FilterSpecification LEAST_SQUARES =
      new FilterSpecification(
          Double.NaN,
          ResponseLaw.GAUSSIAN,
          Map.of(),
          CoefficientDynamics.CONSTANT,
          List.of(),
          false,
          false);

  /** Coefficients that move together. */
  public record Joint(List<String> terms, CoefficientDynamics declared) {}

  public FilterSpecification(
      double noise,
      ResponseLaw law,
      Map<String, CoefficientDynamics> named,
      CoefficientDynamics fallback,
      List<Joint> joint,
      boolean damps,
      boolean adapts) {
    this(noise, law, named, fallback, joint, damps, adapts, Map.of());
  }

  public FilterSpecification reacting(boolean damping, boolean adapting) {
    return new FilterSpecification(noise, law, named, fallback, joint, damping, adapting, perSite);
  }

  public FilterSpecification with(double otherNoise, Map<String, CoefficientDynamics> otherNamed) {
    return new FilterSpecification(
        otherNoise, law, otherNamed, fallback, joint, damps, adapts, perSite);
  }

  public FilterSpecification withSites(Map<String, FilterSpecification> bySite) {
    return new FilterSpecification(noise, law, named, fallback, joint, damps, adapts, bySite);
  }

  public FilterSpecification ofSite(String site) {
    return perSite.getOrDefault(site, this);
  }

  public FilterSpecification with(ResponseLaw other) {
    return new FilterSpecification(noise, other, named, fallback, joint, damps, adapts);
  }

  /** The dynamics of a coefficient that is in no joint block. */
  public CoefficientDynamics dynamicsOf(String coefficient, Term term) {
    CoefficientDynamics own = named.get(coefficient);
    return own != null
        ? own
        : named.entrySet().stream()
            .filter(entry -> Names.isSameCoefficient(entry.getKey(), coefficient))
            .map(Map.Entry::getValue)
            .findFirst()
            .orElse(named.getOrDefault(term.name(), fallback));
  }

  public boolean isJoint(String coefficient) {
    return joint.stream().anyMatch(block -> block.terms().contains(coefficient));
  }

  /** The dynamics of each block that the formula has, or that a new factor level may bring. */
  public Map<String, CoefficientDynamics> dynamicsIn(Formula formula) {
    Map<String, CoefficientDynamics> declaredDynamics = new LinkedHashMap<>();
    joint.forEach(
        block -> declaredDynamics.put(String.join(", ", block.terms()), block.declared()));
    for (Term term : formula.terms()) {
      if (!term.factors().isEmpty()) {
        declaredDynamics.put(term.name(), dynamicsOf(term.name(), term));
        continue;
      }
      for (Term.Column column : term.columns(List.of())) {
        if (!isJoint(column.name())) {
          declaredDynamics.put(column.name(), dynamicsOf(column.name(), term));
        }
      }
    }
    new TreeMap<>(named)
        .forEach(
            (name, declared) -> {
              if (name.contains("=")) {
                declaredDynamics.put(name, declared);
              }
            });
    return declaredDynamics;
  }

  /** Whether nothing is left to learn but the coefficients. */
  public boolean isGiven(Formula formula) {
    return !Double.isNaN(noise)
        && law.isGiven()
        && dynamicsIn(formula).values().stream().allMatch(CoefficientDynamics::isGiven);
  }
}
