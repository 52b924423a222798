package dev.betastream.estimation.design;

import dev.betastream.model.ParsedRecord;
import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Expression.Inputs;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Term.Column;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tells a record's own fault, such as the log of zero, from a value that is only missing. */
final class ValueCheck {
  private final Formula formula;

  /** The largest parts of the formula that a record settles alone, each under its term's name. */
  private final List<Column> ownParts;

  ValueCheck(Formula formula) {
    this.formula = formula;
    Column response = new Column(formula.response().name(), formula.response().expression());
    Stream<Column> regressors =
        formula.terms().stream()
            .flatMap(term -> term.expressions().map(each -> new Column(term.name(), each)));
    ownParts =
        Stream.of(Stream.of(response), regressors, offsets())
            .flatMap(each -> each)
            .flatMap(ValueCheck::ownPartsOf)
            .toList();
  }

  /** Rejects a record that has a fault whatever its step and the series' past. */
  void requireSoundAlone(ParsedRecord observation) throws Rejection {
    Inputs inputs = new SingleRecordInputs(observation, 0, true);
    for (Column part : ownParts) {
      if (!Limits.isInRange(part.expression().value(inputs))) {
        requireSound(part.name(), part.expression(), inputs);
      }
    }
  }

  /** Rejects an incomplete row whose record is at fault. */
  void requireSoundRow(CoefficientLayout layout, Inputs inputs) throws Rejection {
    requireSound(formula.response().name(), formula.response().expression(), inputs);
    for (Column offset : offsets().toList()) {
      requireSound(offset.name(), offset.expression(), inputs);
    }
    for (int i = 0; i < layout.size(); i++) {
      requireSound(layout.name(i), layout.regressor(i).column().expression(), inputs);
    }
  }

  private Stream<Column> offsets() {
    return formula.extras().offsets().stream()
        .map(offset -> new Column(offset.name(), offset.expression()));
  }

  private void requireSound(String name, Expression whole, Inputs inputs) throws Rejection {
    for (Expression part : whole.parts().toList()) {
      double value = part.value(inputs);
      boolean ownFault =
          !Limits.isInRange(value)
              && part.fields().allMatch(f -> f.lag() == 0 && !Double.isNaN(f.value(inputs)));
      if (ownFault) {
        String values =
            part.fields()
                .distinct()
                .map(f -> formula.numberFields().get(f.index()) + " is " + f.value(inputs))
                .collect(Collectors.joining(" and "));
        String fault =
            Double.isFinite(value) ? "is beyond ±" + Limits.MAGNITUDE : "has no finite value";
        throw new Rejection(
            Rejection.Reason.BAD_VALUE,
            name + " " + fault + (values.isEmpty() ? "" : " when " + values));
      }
    }
  }

  private static Stream<Column> ownPartsOf(Column column) {
    return column.expression().needsOnlyTheRecord()
        ? Stream.of(column)
        : column.expression().operands().stream()
            .flatMap(operand -> ownPartsOf(new Column(column.name(), operand)));
  }
}
