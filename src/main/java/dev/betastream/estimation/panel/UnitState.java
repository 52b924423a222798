package dev.betastream.estimation.panel;

import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.regression.MonitoredRegression;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a panel keeps of one unit, as one value in the side store. Its vectors have the response in
 * the intercept's place, and then the other regressors.
 */
public final class UnitState {
  public final String name;
  final UnitDesign design;
  final InputHistory history;

  /** Its place among the units that have had a usable row; -1 before that. */
  int index = -1;

  /** Its first usable row, from which its others are counted, so that its level costs no digits. */
  double[] origin = new double[0];

  /** Its latest usable row, and that row's step. */
  double[] last = new double[0];

  long lastStep;

  /** What the estimator keeps for it: a mean or a sum, with its weights and their squares. */
  double[] total = new double[0];

  double weight;
  double squaredWeight;
  int cohort = -1;

  /** Where {@link UnitsByWeight} keeps it. */
  double weightKey;

  /** For {@link ResidualHistory}. */
  float[] residuals = new float[0];

  /** In SUR, what watches its own regression, and the number of units when that began. */
  @Nullable MonitoredRegression watch;

  int watchedAmong;

  UnitState(String name, UnitDesign design) {
    this.name = name;
    this.design = design;
    history = new InputHistory(design.rowBuilder());
  }

  /**
   * Takes a vector into the unit's mean, after fading what was there.
   *
   * @param within gains the vector's product about the mean, and as weight its degree of freedom
   * @return the vector of which that is the product
   */
  double[] average(double[] vector, double fading, CrossProducts within) {
    weight *= fading;
    squaredWeight *= fading * fading;
    double[] deviation = CrossProducts.minus(vector, total);
    if (weight > 0) {
      within.addProduct(deviation, weight / (weight + 1));
      within.addWeight((weight + squaredWeight / weight) / (weight + 1));
    }
    weight++;
    squaredWeight++;
    total = CrossProducts.plus(Arrays.copyOf(total, vector.length), 1 / weight, deviation);
    return CrossProducts.plus(
        new double[vector.length], Math.sqrt((weight - 1) / weight), deviation);
  }
}
