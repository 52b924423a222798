package dev.betastream.engine;

import dev.betastream.model.ParsedRecord;
import dev.betastream.model.RollUp;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.time.Timeline;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The running totals of the records of one series, site or unit in one step of a {@link RollUp}.
 */
final class StepTotals {
  final long slot;

  // By the formula's numeric fields and then its factors.
  final double[] numbers;
  final @Nullable String[] labels;

  /**
   * How many values each field has had, or for {@code last} the time of its value; NaN for none.
   */
  final double[] weights;

  final DuplicateFilter duplicates = new DuplicateFilter();

  long records;
  long latestTime = Long.MIN_VALUE;

  /** Of the last record, which stands for the step if that is rejected. */
  RecordOrigin origin = new RecordOrigin("", -1, 0, 0, () -> null);

  StepTotals(long slot, Formula formula) {
    this(
        slot,
        new double[formula.numberFields().size()],
        new String[formula.labelFields().size()],
        new double[formula.fields().size()]);
    Arrays.fill(weights, Double.NaN);
  }

  StepTotals(long slot, double[] numbers, @Nullable String[] labels, double[] weights) {
    this.slot = slot;
    this.numbers = numbers;
    this.labels = labels;
    this.weights = weights;
  }

  void add(ParsedRecord record, RecordOrigin from, List<RollUp.Aggregate> aggregates) {
    for (int i = 0; i < numbers.length; i++) {
      double value = record.number(i);
      if (Double.isNaN(value)) {
        continue;
      }
      boolean isFirst = Double.isNaN(weights[i]);
      if (aggregates.get(i) == RollUp.Aggregate.LAST) {
        numbers[i] = takesLast(i, record) ? value : numbers[i];
        continue;
      }
      numbers[i] =
          isFirst
              ? value
              : switch (aggregates.get(i)) {
                case MIN -> Math.min(numbers[i], value);
                case MAX -> Math.max(numbers[i], value);
                default -> numbers[i] + value;
              };
      weights[i] = isFirst ? 1 : weights[i] + 1;
    }
    for (int i = 0; i < labels.length; i++) {
      if (record.label(i) != null && takesLast(numbers.length + i, record)) {
        labels[i] = record.label(i);
      }
    }
    count(record, from);
  }

  /** Notes a record, without its values. */
  void count(ParsedRecord record, RecordOrigin from) {
    records++;
    latestTime = Math.max(latestTime, record.time());
    origin = new RecordOrigin(from.source(), from.partition(), from.offset(), 0, () -> null);
  }

  ParsedRecord observation(
      Timeline time, @Nullable String member, List<RollUp.Aggregate> aggregates) {
    double[] values = new double[numbers.length];
    Arrays.setAll(
        values,
        i ->
            switch (aggregates.get(i)) {
              case SUM -> numbers[i];
              case COUNT -> (double) records;
              case MEAN -> numbers[i] / weights[i];
              case LAST, MIN, MAX -> Double.isNaN(weights[i]) ? Double.NaN : numbers[i];
            });
    return new ParsedRecord(time.timeOf(slot), member, values, labels, false);
  }

  private boolean takesLast(int field, ParsedRecord record) {
    if ((double) record.time() < weights[field]) {
      return false;
    }
    weights[field] = (double) record.time();
    return true;
  }
}
