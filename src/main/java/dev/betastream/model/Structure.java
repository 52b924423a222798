package dev.betastream.model;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The kind of a model, and what only that kind has. */
public sealed interface Structure {
  /** The field that names a record's site or unit, if records come one for each. */
  default @Nullable String memberField() {
    return null;
  }

  /** Whether a step's records are taken together, once it closes. */
  default boolean closesSteps() {
    return true;
  }

  /** One regression for each series. */
  record Single() implements Structure {
    @Override
    public boolean closesSteps() {
      return false;
    }
  }

  /**
   * GSTAR, or STAR if pooled.
   *
   * @param memberField null when a record has one column for each site
   * @param order the highest spatial order at each time lag
   * @param admitsIslands whether a column that the weights do not name is a site all the same
   */
  record Network(
      boolean pooled,
      @Nullable String memberField,
      List<Integer> order,
      boolean intercept,
      SpatialWeights weights,
      boolean admitsIslands)
      implements Structure {

    /** The time lag and spatial order of one coefficient. */
    public record Lag(int time, int space) {
      public String name() {
        return "phi(" + time + "," + space + ")";
      }
    }

    public static List<Lag> lagsOf(List<Integer> order) {
      return IntStream.range(0, order.size())
          .boxed()
          .flatMap(s -> IntStream.rangeClosed(0, order.get(s)).mapToObj(k -> new Lag(s + 1, k)))
          .toList();
    }
  }

  /** How a panel is estimated. */
  enum Estimator {
    FIXED,
    RANDOM,
    SUR
  }

  /**
   * One regression for many units.
   *
   * @param byUnit whether the units have effects
   * @param byTime whether the periods have
   * @param halfLife in steps; infinite where nothing is forgotten
   */
  record Panel(
      String memberField,
      boolean byUnit,
      boolean byTime,
      Estimator estimator,
      boolean emitsEffects,
      double halfLife)
      implements Structure {}
}
