package dev.betastream.model;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How the records of a series, site or unit in one step become one observation.
 *
 * @param totals by the name that the formula knows
 */
public record RollUp(Map<String, Total> totals) {
  /** A function of one field of the records; {@code count} has none. */
  public record Total(Aggregate aggregate, @Nullable String field) {
    @Override
    public String toString() {
      return aggregate.label() + "(" + (field == null ? "" : field) + ")";
    }
  }

  public enum Aggregate {
    SUM,
    MEAN,
    COUNT,
    LAST,
    MIN,
    MAX;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public Total total(String name) {
    return requireNonNull(totals.get(name));
  }

  /** The records' fields behind these names. */
  public List<String> fieldsOf(Collection<String> names) {
    return names.stream()
        .map(name -> total(name).field())
        .filter(Objects::nonNull)
        .distinct()
        .toList();
  }

  /** Whether a record adds to a total even if it has none of the fields. */
  public boolean counts() {
    return totals.values().stream().anyMatch(total -> total.aggregate() == Aggregate.COUNT);
  }

  /** The totals of these names, as a model file has them. */
  public String describe(List<String> names) {
    return names.stream().map(name -> name + ": " + total(name)).collect(Collectors.joining(", "));
  }
}
