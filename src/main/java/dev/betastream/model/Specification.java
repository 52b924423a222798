package dev.betastream.model;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The noise and the dynamics that one series runs with.
 *
 * @param noise NaN for auto
 * @param named motions by the name of a term or of a coefficient
 * @param fallback the motion of every other coefficient
 * @param damps whether outliers lose their weight
 * @param adapts whether the estimate jumps once a change is found
 */
public record Specification(
    double noise,
    Map<String, Motion> named,
    Motion fallback,
    List<Joint> joint,
    boolean damps,
    boolean adapts) {

  /** Constant coefficients and unknown noise, with every row used as it is. */
  public static final Specification LEAST_SQUARES =
      new Specification(Double.NaN, Map.of(), Motion.CONSTANT, List.of(), false, false);

  /** Coefficients that move together. */
  public record Joint(List<String> terms, Motion motion) {}

  public Specification reacting(boolean damping, boolean adapting) {
    return new Specification(noise, named, fallback, joint, damping, adapting);
  }

  /** The motion of a coefficient that is in no joint block. */
  public Motion motionOf(String coefficient, Term term) {
    return named.getOrDefault(coefficient, named.getOrDefault(term.name(), fallback));
  }

  public boolean isJoint(String coefficient) {
    return joint.stream().anyMatch(block -> block.terms().contains(coefficient));
  }

  /** The motion of each block that the formula has, or that a new factor level may bring. */
  public Map<String, Motion> motionsIn(Formula formula) {
    Map<String, Motion> motions = new LinkedHashMap<>();
    joint.forEach(block -> motions.put(String.join(", ", block.terms()), block.motion()));
    for (Term term : formula.terms()) {
      if (!term.factors().isEmpty()) {
        motions.put(term.name(), motionOf(term.name(), term));
        continue;
      }
      for (Term.Column column : term.columns(List.of())) {
        if (!isJoint(column.name())) {
          motions.put(column.name(), motionOf(column.name(), term));
        }
      }
    }
    new TreeMap<>(named)
        .forEach(
            (name, motion) -> {
              if (name.contains("=")) {
                motions.put(name, motion);
              }
            });
    return motions;
  }

  /** Whether nothing is left to learn but the coefficients. */
  public boolean isGiven(Formula formula) {
    return !Double.isNaN(noise) && motionsIn(formula).values().stream().allMatch(Motion::isGiven);
  }
}
