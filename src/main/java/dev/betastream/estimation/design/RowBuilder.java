package dev.betastream.estimation.design;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.betastream.estimation.design.CoefficientLayout.Cell;
import dev.betastream.estimation.observation.ObservationModel;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Expression.Inputs;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Term;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.limits.Rejection.Reason;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a step's values into the response and regressors of a formula. One design serves all the
 * series of one thread that have the same parameters.
 */
public final class RowBuilder {
  private static final int CACHED_LAYOUTS = 1024;

  private final Model model;
  private final Formula formula;
  private final FilterSpecification parameters;
  private final int[] longestLags;

  private final Term.Factor[][] factorsByTerm;

  private final ValueCheck values;
  private final CoefficientLayout initial;
  private final Cache<List<Cell>, CoefficientLayout> layouts =
      Caffeine.newBuilder().maximumSize(CACHED_LAYOUTS).executor(Runnable::run).build();

  public RowBuilder(Model model, FilterSpecification parameters) {
    this.model = model;
    this.parameters = parameters;
    formula = model.formula();
    longestLags = formula.longestLags();
    factorsByTerm =
        formula.terms().stream()
            .map(term -> term.factors().toArray(Term.Factor[]::new))
            .toArray(Term.Factor[][]::new);

    values = new ValueCheck(formula);
    initial = new CoefficientLayout(formula, parameters, List.of());
  }

  public Model model() {
    return model;
  }

  public FilterSpecification parameters() {
    return parameters;
  }

  /** How many of a field's values are kept: the current one and its lags, or none. */
  int pastValues(int field) {
    return longestLags[field] == 0 ? 0 : longestLags[field] + 1;
  }

  CoefficientLayout layout(List<Cell> cells) {
    if (cells.isEmpty()) {
      return initial;
    }
    return layouts.get(cells, key -> new CoefficientLayout(formula, parameters, key));
  }

  /**
   * The layout that has met these {@link CoefficientLayout#levels}, as far as the formula has their
   * terms.
   */
  public CoefficientLayout layoutWith(List<List<String>> levels) {
    List<String> names = formula.terms().stream().map(Term::name).toList();
    return layout(
        levels.stream()
            .filter(each -> names.contains(each.get(0)))
            .map(each -> new Cell(names.indexOf(each.get(0)), each.subList(1, each.size())))
            .distinct()
            .toList());
  }

  /** The layout with any levels that are new in this row. */
  CoefficientLayout grown(
      CoefficientLayout layout, Inputs inputs, IntFunction<@Nullable String> labels)
      throws Rejection {
    CoefficientLayout grown = layout;
    for (int term = 0; term < factorsByTerm.length; term++) {
      Cell cell = cell(term, layout, inputs, labels);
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
  public boolean fill(
      CoefficientLayout layout,
      Inputs inputs,
      IntFunction<@Nullable String> labels,
      double[] into) {
    boolean complete = true;
    @Nullable Cell[] cells = new Cell[factorsByTerm.length];
    for (int term = 0; term < factorsByTerm.length; term++) {
      if (factorsByTerm[term].length > 0) {
        Cell cell = cell(term, layout, inputs, labels);
        cells[term] = cell;
        complete &= cell != null && layout.hasMet(cell);
      }
    }
    for (int i = 0; i < into.length; i++) {
      CoefficientLayout.Regressor regressor = layout.regressor(i);
      double value = regressor.column().expression().value(inputs);
      if (!Limits.isInRange(value)) {
        into[i] = Double.NaN;
        complete = false;
      } else {
        into[i] =
            regressor.cell() == null || regressor.cell().equals(cells[regressor.term()])
                ? value
                : 0;
      }
    }
    return complete;
  }

  /** The response, or NaN when it is missing or out of range. */
  double response(Inputs inputs) {
    double value = formula.response().expression().value(inputs);
    return Limits.isInRange(value) ? value : Double.NaN;
  }

  /** The sum of the offsets, or NaN when one is missing or out of range. */
  public double offset(Inputs inputs) {
    double sum = 0;
    for (int i = 0; i < formula.extras().offsets().size(); i++) {
      sum += formula.extras().offsets().get(i).expression().value(inputs);
    }
    return Limits.isInRange(sum) ? sum : Double.NaN;
  }

  /** The row's weight or trials; one if the model has none. */
  public double weight(Inputs inputs) {
    Expression weight = formula.extras().weight();
    return weight == null ? 1 : weight.value(inputs);
  }

  /** Whether the measured field has reached that of {@code censored-at}. */
  boolean isCensored(Inputs inputs) {
    Expression ceiling = formula.extras().ceiling();
    return ceiling != null
        && inputs.field(formula.response().originalField(), 0) >= ceiling.value(inputs);
  }

  /** Rejects a response or a weight that the family cannot have. Either may be missing. */
  void requireInFamily(double response, double weight) throws Rejection {
    ObservationModel family = initial.observation();
    Expression.Field field = formula.extras().weight();
    if (field != null && (weight < 0 || (family.hasTrials() && weight % 1 > 0))) {
      throw badValue(
          formula.numberFields().get(field.index()),
          weight,
          weight < 0 ? "is negative" : "is not a whole number");
    }
    if (!Double.isNaN(response)) {
      requireInFamily(family, formula.response().name(), response, weight);
    }
  }

  /** Rejects a named value that the family cannot have. */
  public static void requireInFamily(
      ObservationModel family, String name, double value, double weight) throws Rejection {
    String fault = family.fault(value, weight);
    if (fault != null) {
      throw badValue(name, value, fault + ", which a " + family.name() + " response cannot be");
    }
  }

  private static Rejection badValue(String name, double value, String fault) {
    return new Rejection(
        Reason.BAD_VALUE,
        name + " " + BigDecimal.valueOf(value).stripTrailingZeros().toPlainString() + " " + fault);
  }

  /** Rejects a record that no step could use. */
  public void check(ParsedRecord observation) throws Rejection {
    values.requireSoundAlone(observation);
    Inputs inputs = new SingleRecordInputs(observation, 0, true);
    requireInFamily(
        formula.response().expression().needsOnlyTheRecord() ? response(inputs) : Double.NaN,
        weight(inputs));
  }

  /** Rejects a row that lacks a value through a fault of its own, such as the log of zero. */
  void requireSoundValues(CoefficientLayout layout, Inputs inputs) throws Rejection {
    values.requireSoundRow(layout, inputs);
  }

  /**
   * A model whose results never fitted a Kafka record runs only on files, where any size will do.
   */
  private boolean isTooLarge(CoefficientLayout layout) {
    return layout.freeParameters().atRest().size() > Limits.STATES
        || layout.cells().size() > 2 * Limits.STATES
        || (model.outputBytes(layout.size()) > Limits.OUTPUT_BYTES
            && model.outputBytes(initial.size()) <= Limits.OUTPUT_BYTES);
  }

  /** The row's levels in a term; null if the term has no factor or a level is missing. */
  private @Nullable Cell cell(
      int term, CoefficientLayout layout, Inputs inputs, IntFunction<@Nullable String> labels) {
    if (factorsByTerm[term].length == 0) {
      return null;
    }
    List<String> levels = new ArrayList<>(factorsByTerm[term].length);
    for (Term.Factor factor : factorsByTerm[term]) {
      Expression computed = factor.computed();
      String level = computed == null ? labels.apply(factor.label()) : computed.level(inputs);
      if (level == null) {
        return null;
      }
      levels.add(layout.spellingOf(level));
    }
    return new Cell(term, levels);
  }
}
