package dev.betastream.regression;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Formula;
import dev.betastream.model.Limits;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The regressor values that have been given for a series' future slots. */
final class Plans {
  private final Formula formula;
  private final NavigableMap<Long, Values> bySlot = new TreeMap<>();

  Plans(Formula formula) {
    this.formula = formula;
  }

  void add(long slot, Reading plan) throws Rejection {
    if (!bySlot.containsKey(slot) && bySlot.size() >= capacity()) {
      throw new Rejection(
          Rejection.Reason.TOO_LARGE,
          "the series already has " + bySlot.size() + " planned times, which is the most it can");
    }
    bySlot.computeIfAbsent(slot, key -> new Values(formula)).overlay(plan);
  }

  void dropUpTo(long slot) {
    while (!bySlot.isEmpty() && bySlot.firstKey() <= slot) {
      bySlot.pollFirstEntry();
    }
  }

  @Nullable Values at(long slot) {
    return bySlot.get(slot);
  }

  @Nullable Long slotAfter(long slot) {
    return bySlot.higherKey(slot);
  }

  void write(StateWriter out) {
    out.whole(bySlot.size());
    bySlot.forEach(
        (slot, values) -> {
          out.whole(slot);
          values.write(out);
        });
  }

  void read(StateReader in) {
    for (int left = in.count(); left > 0; left--) {
      bySlot.computeIfAbsent(in.whole(), slot -> new Values(formula)).read(in);
    }
  }

  private int capacity() {
    int numbers = Double.BYTES * (1 + formula.numberFields().size());
    return Limits.PLAN_BYTES / (numbers + Limits.LEVEL_LENGTH * formula.labelFields().size());
  }
}
