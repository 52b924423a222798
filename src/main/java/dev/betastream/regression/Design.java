package dev.betastream.regression;

import static java.util.Objects.requireNonNull;

import dev.betastream.kalman.StateReader;
import dev.betastream.model.Expression.Inputs;
import dev.betastream.model.Formula;
import dev.betastream.model.Limits;
import dev.betastream.model.Model;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import dev.betastream.model.Rejection.Reason;
import dev.betastream.model.Specification;
import dev.betastream.model.Term;
import dev.betastream.regression.Layout.Cell;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a step's values into the response and regressors of a formula. One design serves all the
 * series of one thread that have the same parameters.
 */
public final class Design {
  private static final int CACHED_LAYOUTS = 1024;

  private final Model model;
  private final Formula formula;
  private final Specification parameters;
  private final int[] longestLags;

  /** For each term, the label fields of its factors. */
  private final int[][] factorLabels;

  private final ValueCheck values;
  private final Layout initial;
  private final Map<List<Cell>, Layout> layouts = new HashMap<>();

  public Design(Model model, Specification parameters) {
    this.model = model;
    this.parameters = parameters;
    formula = model.formula();
    longestLags = formula.longestLags();
    factorLabels =
        formula.terms().stream()
            .map(term -> term.factors().stream().mapToInt(Term.Factor::label).toArray())
            .toArray(int[][]::new);
    values = new ValueCheck(formula);
    initial = new Layout(formula, parameters, List.of());
  }

  public Model model() {
    return model;
  }

  public Specification parameters() {
    return parameters;
  }

  int longestLag(int field) {
    return longestLags[field];
  }

  Layout layout(List<Cell> cells) {
    if (cells.isEmpty()) {
      return initial;
    }
    if (layouts.size() >= CACHED_LAYOUTS) {
      layouts.clear();
    }
    return layouts.computeIfAbsent(cells, key -> new Layout(formula, parameters, key));
  }

  public Layout readLayout(StateReader in) {
    List<Cell> cells = new ArrayList<>();
    for (int left = in.count(); left > 0; left--) {
      int term = (int) in.whole();
      List<String> levels = new ArrayList<>();
      for (int factors = in.count(); factors > 0; factors--) {
        levels.add(requireNonNull(in.text()));
      }
      cells.add(new Cell(term, levels));
    }
    return layout(cells);
  }

  /** The layout with any levels that are new in this row. */
  Layout grown(Layout layout, IntFunction<@Nullable String> labels) throws Rejection {
    Layout grown = layout;
    for (int term = 0; term < factorLabels.length; term++) {
      Cell cell = cell(term, labels);
      if (cell != null && !grown.hasMet(cell)) {
        grown = layout(Stream.concat(grown.cells().stream(), Stream.of(cell)).toList());
        if (isTooLarge(grown)) {
          throw new Rejection(
              Reason.TOO_LARGE,
              "the new level %s of %s is one too many: the series has %d coefficients already"
                  .formatted(cell.levels(), formula.terms().get(term).name(), layout.size()));
        }
      }
    }
    return grown;
  }

  /**
   * Fills in the regressors, with NaN where one is missing or out of range.
   *
   * @return whether all are there, and every factor is at a level that the layout has met
   */
  boolean fill(Layout layout, Inputs inputs, IntFunction<@Nullable String> labels, double[] into) {
    boolean complete = true;
    for (int term = 0; term < factorLabels.length; term++) {
      if (factorLabels[term].length > 0) {
        Cell cell = cell(term, labels);
        complete &= cell != null && layout.hasMet(cell);
      }
    }
    for (int i = 0; i < into.length; i++) {
      Layout.Regressor regressor = layout.regressor(i);
      double value = regressor.column().expression().value(inputs);
      if (!Limits.isInRange(value)) {
        into[i] = Double.NaN;
        complete = false;
      } else {
        into[i] = regressor.cell() == null || isAt(regressor.cell(), labels) ? value : 0;
      }
    }
    return complete;
  }

  /** The response, or NaN when it is missing or out of range. */
  double response(Inputs inputs) {
    double value = formula.response().expression().value(inputs);
    return Limits.isInRange(value) ? value : Double.NaN;
  }

  /** Rejects a record that no step could use. */
  public void check(Reading observation) throws Rejection {
    values.requireSoundAlone(observation);
  }

  /** Rejects a row that lacks a value through a fault of its own, such as the log of zero. */
  void requireSoundValues(Layout layout, Inputs inputs) throws Rejection {
    values.requireSoundRow(layout, inputs);
  }

  /**
   * A model whose results never fitted a Kafka record runs only on files, where any size will do.
   */
  private boolean isTooLarge(Layout layout) {
    return layout.unknowns().atRest().size() > Limits.STATES
        || layout.cells().size() > 2 * Limits.STATES
        || (model.outputBytes(layout.size()) > Limits.OUTPUT_BYTES
            && model.outputBytes(initial.size()) <= Limits.OUTPUT_BYTES);
  }

  /** The row's levels in a term; null if the term has no factor or a level is missing. */
  private @Nullable Cell cell(int term, IntFunction<@Nullable String> labels) {
    if (factorLabels[term].length == 0) {
      return null;
    }
    List<String> levels = new ArrayList<>(factorLabels[term].length);
    for (int label : factorLabels[term]) {
      String level = labels.apply(label);
      if (level == null) {
        return null;
      }
      levels.add(level);
    }
    return new Cell(term, levels);
  }

  private boolean isAt(Cell cell, IntFunction<@Nullable String> labels) {
    for (int f = 0; f < cell.levels().size(); f++) {
      if (!cell.levels().get(f).equals(labels.apply(factorLabels[cell.term()][f]))) {
        return false;
      }
    }
    return true;
  }
}
