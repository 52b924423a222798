package dev.betastream.panel;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.regression.Design;
import dev.betastream.regression.History;
import dev.betastream.regression.Shelf;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * What a panel keeps of one unit: one part on the shelf. Its vectors have the response in the
 * intercept's place, and then the other regressors.
 */
public final class Unit implements Shelf.Part {
  public final String name;
  final History history;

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

  Unit(String name, Design design) {
    this.name = name;
    history = new History(design);
  }

  /**
   * Takes a vector into the unit's mean, after fading what was there.
   *
   * @param within gains the vector's product about the mean, and as weight its degree of freedom
   */
  void average(double[] vector, double fading, Sums within) {
    weight *= fading;
    squaredWeight *= fading * fading;
    double[] deviation = Sums.minus(vector, total);
    if (weight > 0) {
      within.addProduct(deviation, weight / (weight + 1));
      within.addWeight((weight + squaredWeight / weight) / (weight + 1));
    }
    weight++;
    squaredWeight++;
    total = Sums.plus(Arrays.copyOf(total, vector.length), 1 / weight, deviation);
  }

  @Override
  public void write(StateWriter out) {
    history.writeValues(out);
    out.whole(index);
    out.whole(lastStep);
    out.whole(cohort);
    out.numbers(new double[] {weight, squaredWeight});
    Stream.of(origin, last, total).forEach(vector -> Sums.writeVector(out, vector));
  }

  Unit read(StateReader in) {
    history.readValues(in);
    index = (int) in.whole();
    lastStep = in.whole();
    cohort = (int) in.whole();
    weight = in.number();
    squaredWeight = in.number();
    origin = Sums.readVector(in);
    last = Sums.readVector(in);
    total = Sums.readVector(in);
    return this;
  }
}
