package dev.betastream.estimation.design;

import static dev.betastream.state.StoredArrays.copy;

import dev.betastream.model.formula.Formula;
import dev.betastream.model.time.Position;
import dev.betastream.state.Format1Sizes;
import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.StoredLags;
import dev.betastream.state.StoredLevel;
import dev.betastream.state.StoredPlan;
import dev.betastream.state.StoredPosition;
import dev.betastream.state.StoredValues;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/** Maps an {@link InputHistory} and its factor levels to their stored parts and back. */
public final class InputMapper {
  private InputMapper() {}

  /** Adds the lags and plans. The levels are saved apart, since a panel's units share theirs. */
  public static void save(InputHistory history, Parts parts) {
    List<double[]> past = new ArrayList<>();
    for (double[] values : history.past) {
      if (values.length > 0) {
        past.add(values);
      }
    }
    parts.put(
        Part.LAGS, new StoredLags(toStored(history.position), past, toStored(history.latest())));
    List<StoredPlan> plans = new ArrayList<>();
    history
        .plans()
        .bySlot
        .forEach((slot, values) -> plans.add(new StoredPlan(slot, toStored(values))));
    parts.put(Part.PLANS, plans);
  }

  /** Fills in a fresh history. */
  public static void restore(Parts parts, InputHistory history) {
    history.layout = restoreLayout(parts, history.rowBuilder);
    StoredLags lags = parts.require(Part.LAGS);
    history.position = restore(lags.position());
    Iterator<double[]> past = lags.past().iterator();
    for (double[] values : history.past) {
      if (values.length > 0) {
        copy(past.next(), values);
      }
    }
    restore(lags.latest(), history.latest());
    for (StoredPlan plan : parts.list(Part.PLANS)) {
      InputValues values = new InputValues(history.rowBuilder.model().formula());
      restore(plan.values(), values);
      history.plans().bySlot.put(plan.slot(), values);
    }
  }

  public static Position restore(StoredPosition stored) {
    return new Position(stored.step(), stored.slot());
  }

  private static void restore(StoredValues stored, InputValues values) {
    copy(stored.numbers(), values.numbers);
    copy(stored.labels(), values.labels);
  }

  public static void saveLayout(CoefficientLayout layout, Parts parts) {
    List<StoredLevel> levels = new ArrayList<>();
    layout.cells().forEach(cell -> levels.add(new StoredLevel(cell.term(), cell.levels())));
    parts.put(Part.FACTOR_LEVELS, levels);
  }

  public static CoefficientLayout restoreLayout(Parts parts, RowBuilder rowBuilder) {
    return layoutOf(parts.list(Part.FACTOR_LEVELS), rowBuilder);
  }

  public static StoredPosition toStored(Position position) {
    return new StoredPosition(position.step(), position.slot());
  }

  private static StoredValues toStored(InputValues values) {
    return new StoredValues(values.numbers, values.labels);
  }

  public static Format1Sizes format1Sizes(RowBuilder rowBuilder) {
    Formula formula = rowBuilder.model().formula();
    return new Format1Sizes(
        IntStream.range(0, formula.numberFields().size()).map(rowBuilder::pastValues).toArray(),
        formula.labelFields().size(),
        levels -> format1Sizes(layoutOf(levels, rowBuilder)));
  }

  public static Format1Sizes.Filter format1Sizes(CoefficientLayout layout) {
    return new Format1Sizes.Filter(
        layout.shape(),
        layout.freeParameters().atRest().size(),
        layout.size(),
        layout.freeParameters().size(),
        layout.learning());
  }

  private static CoefficientLayout layoutOf(List<StoredLevel> levels, RowBuilder rowBuilder) {
    List<CoefficientLayout.Cell> cells = new ArrayList<>();
    levels.forEach(level -> cells.add(new CoefficientLayout.Cell(level.term(), level.levels())));
    return rowBuilder.layout(cells);
  }
}
