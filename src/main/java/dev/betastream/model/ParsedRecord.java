package dev.betastream.model;

import org.jspecify.annotations.Nullable;

/**
 * What one input record holds for a model. Its values are in the order of the formula's fields; in
 * a record with one column for each site, the labels name the numbers.
 */
public final class ParsedRecord {
  private final long time;
  private final @Nullable String member;
  private final double[] numbers;
  private final @Nullable String[] labels;
  private final boolean planned;
  private boolean isUpdate;

  public ParsedRecord(
      long time,
      @Nullable String member,
      double[] numbers,
      @Nullable String[] labels,
      boolean planned) {
    this.time = time;
    this.member = member;
    this.numbers = numbers;
    this.labels = labels;
    this.planned = planned;
  }

  /** The same values, as the new version of a database's row. */
  public ParsedRecord asUpdate() {
    ParsedRecord update = new ParsedRecord(time, member, numbers, labels, planned);
    update.isUpdate = true;
    return update;
  }

  public boolean isUpdate() {
    return isUpdate;
  }

  /** Epoch milliseconds or an index; zero for a model without time. */
  public long time() {
    return time;
  }

  /** The site or unit. */
  public @Nullable String member() {
    return member;
  }

  public int numbers() {
    return numbers.length;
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

  public int labels() {
    return labels.length;
  }
}
