package dev.betastream.regression;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Formula;
import dev.betastream.model.Reading;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A value, or none, for each field of a formula. */
final class Values {
  private final double[] numbers;
  private final @Nullable String[] labels;

  Values(Formula formula) {
    numbers = new double[formula.numberFields().size()];
    labels = new String[formula.labelFields().size()];
    Arrays.fill(numbers, Double.NaN);
  }

  double number(int field) {
    return numbers[field];
  }

  @Nullable String label(int field) {
    return labels[field];
  }

  /** Takes the values that an observation has, and keeps the others. */
  void overlay(Reading observation) {
    for (int field = 0; field < numbers.length; field++) {
      if (!Double.isNaN(observation.number(field))) {
        numbers[field] = observation.number(field);
      }
    }
    for (int field = 0; field < labels.length; field++) {
      if (observation.label(field) != null) {
        labels[field] = observation.label(field);
      }
    }
  }

  void write(StateWriter out) {
    out.numbers(numbers);
    for (String label : labels) {
      out.text(label);
    }
  }

  void read(StateReader in) {
    in.numbers(numbers);
    for (int field = 0; field < labels.length; field++) {
      labels[field] = in.text();
    }
  }
}
