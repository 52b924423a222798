package dev.betastream.estimation.component;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.results.CoefficientTable;
import dev.betastream.model.time.Position;

/**
 * One part of an equation's linear predictor. For each row the equation calls {@link #reach}, then
 * {@link #addTo}, and then {@link #learn} if the row has a response and is not left out.
 */
public interface Component {
  /** Moves on to a row's step. */
  default void reach(RegressionRow row) {}

  /** Adds its effect on a row, which may be of a later step. It changes nothing of its own. */
  void addTo(LinearPredictor sum, RegressionRow row);

  default void learn(RegressionRow row, Update update) {}

  /** Follows a structural change, which was found at the row that it has just learnt from. */
  default void follow(Jump jump) {}

  /** Adds any effects of its own to a step's coefficients, given the noise variance. */
  default void report(CoefficientTable table, Position at, double noise) {}

  /** One that gives the same predictions, and from now on learns apart from this one. */
  Component copy();
}
