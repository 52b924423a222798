package dev.betastream.model;

import org.jspecify.annotations.Nullable;

/** What one input record holds for a model. Its values are in the order of the formula's fields. */
public final class Reading {
  private final long time;
  private final double[] numbers;
  private final @Nullable String[] labels;
  private final boolean planned;

  public Reading(long time, double[] numbers, @Nullable String[] labels, boolean planned) {
    this.time = time;
    this.numbers = numbers;
    this.labels = labels;
    this.planned = planned;
  }

  /** Epoch milliseconds or an index; zero for a model without time. */
  public long time() {
    return time;
  }

  /** NaN when missing. */
  public double number(int field) {
    return numbers[field];
  }

  public @Nullable String label(int field) {
    return labels[field];
  }

  /** Whether this only gives regressor values for a future time. */
  public boolean planned() {
    return planned;
  }
}
