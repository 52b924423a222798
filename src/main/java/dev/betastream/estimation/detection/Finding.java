package dev.betastream.estimation.detection;

import dev.betastream.estimation.learning.StructuralChange;
import dev.betastream.model.time.Position;

/** What a {@link Detector} has found. */
public sealed interface Finding {

  /**
   * A row that stood out.
   *
   * @param score its distance in standard deviations
   * @param regressor the coefficient whose regressor is extreme, or -1 if the response is
   * @param span the rows that the value is a mean of, when it is set against the series' usual
   *     level; zero when it is set against a prediction
   * @param escalates whether it dwarfs all else in its episode
   */
  record Outlier(
      Position position,
      double score,
      int regressor,
      int span,
      double value,
      double expected,
      Precedent precedent,
      boolean escalates)
      implements Finding {}

  /**
   * A change that the filter should follow.
   *
   * @param size by how much it moves the response, or the noise's new standard deviation
   * @param isNews whether it deserves an alert, which one that recurs does not
   */
  record Change(StructuralChange change, double size, Precedent precedent, boolean isNews)
      implements Finding {}

  /**
   * The most that the series had done before, in the response's units.
   *
   * @param size zero if there was nothing of the kind, and NaN if that is not known
   * @param butForOneSpell whether one episode that went further is set aside
   */
  record Precedent(double size, boolean butForOneSpell) {
    static final Precedent UNKNOWN = new Precedent(Double.NaN, false);

    /** For a history of squares. */
    Precedent root() {
      return new Precedent(Math.sqrt(size), butForOneSpell);
    }
  }
}
