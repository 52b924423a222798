package dev.betastream.io.modelfile;

import dev.betastream.io.text.TimeParser;
import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Expression.Arithmetic;
import dev.betastream.model.formula.Expression.Call;
import dev.betastream.model.formula.Expression.Constant;
import dev.betastream.model.formula.Expression.Field;
import dev.betastream.model.formula.Transform;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.UserText;
import dev.betastream.model.time.Timeline;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Parses the numeric parts of a formula, and numbers the fields that they use. */
final class ExpressionParser {
  private static final List<String> FUNCTIONS =
      List.of("log", "sqrt", "exp", "I", "lag", "since", "event", "fourier", "factor");

  private final FormulaScanner scanner;
  private final Timeline time;
  private final List<String> fields = new ArrayList<>();
  private int depth;

  ExpressionParser(FormulaScanner scanner, Timeline time) {
    this.scanner = scanner;
    this.time = time;
  }

  List<String> fields() {
    return List.copyOf(fields);
  }

  /** A field, {@code trend} or a call: what may stand as a term without {@code I()}. */
  Expression atom() {
    String function = scanner.peekCall();
    if (function != null) {
      scanner.takeCall(function);
      Expression call = call(function);
      scanner.expect(')');
      return call;
    }
    String name = scanner.takeName();
    if ("trend".equals(name)) {
      return new Expression.Trend();
    }
    String field = name != null ? name : scanner.takeQuotedName();
    if (field == null) {
      throw scanner.expected("a field or a function");
    }
    if (!fields.contains(field)) {
      fields.add(field);
    }
    return new Field(fields.indexOf(field), 0);
  }

  private Expression call(String function) {
    return switch (function) {
      case "I" -> sum();
      case "log" -> new Call(Transform.LOG, sum());
      case "sqrt" -> new Call(Transform.SQRT, sum());
      case "exp" -> new Call(Transform.EXP, sum());
      case "lag" -> {
        Expression lagged = sum();
        yield shifted(
            lagged, scanner.take(',') ? scanner.wholeArgument("a lag", Limits.LAGGED_VALUES) : 1);
      }
      case "since" -> new Expression.Since(slot());
      case "event" -> new Expression.Event(slot());
      case "fourier", "factor" ->
          throw new ModelException(
              function + "() must be a term on the right side, alone or joined by ':'");
      default ->
          throw new ModelException(
              "unknown function "
                  + UserText.quoted(function)
                  + UserText.suggestion(function, FUNCTIONS));
    };
  }

  private long slot() {
    String text = scanner.argument("a time");
    try {
      return new TimeParser(time).slotOf(text);
    } catch (DateTimeException e) {
      throw new ModelException(
          time.hasTime()
              ? UserText.quoted(text) + " " + e.getMessage()
              : UserText.quoted(text) + " is not a step number, and the model has no time.field");
    }
  }

  private Expression sum() {
    return chain('+', '-', () -> chain('*', '/', this::signed));
  }

  /** A run of operators nests to the left, so it counts towards the depth too. */
  private Expression chain(char first, char second, Supplier<Expression> operand) {
    int outer = depth;
    Expression left = operand.get();
    for (boolean isFirst = scanner.take(first);
        isFirst || scanner.take(second);
        isFirst = scanner.take(first)) {
      deepen();
      left = new Arithmetic(isFirst ? first : second, left, operand.get());
    }
    depth = outer;
    return left;
  }

  private Expression signed() {
    deepen();
    Expression result;
    if (scanner.take('-')) {
      result = new Arithmetic('-', new Constant(0), signed());
    } else {
      Expression base = primary();
      result = scanner.take('^') ? new Arithmetic('^', base, signed()) : base;
    }
    depth--;
    return result;
  }

  private Expression primary() {
    if (scanner.take('(')) {
      Expression inner = sum();
      scanner.expect(')');
      return inner;
    }
    String number = scanner.takeNumber();
    return number == null ? atom() : new Constant(Double.parseDouble(number));
  }

  private void deepen() {
    if (++depth > Limits.NESTING) {
      throw new ModelException("it is nested more than " + Limits.NESTING + " deep");
    }
  }

  /** Pushes a lag down to the fields, so that lag(log(y), 1) and log(lag(y, 1)) are one thing. */
  private static Expression shifted(Expression expression, int steps) {
    if (expression instanceof Field field) {
      return new Field(field.index(), field.lag() + steps);
    }
    if (expression instanceof Call call) {
      return new Call(call.function(), shifted(call.argument(), steps));
    }
    if (expression instanceof Arithmetic step) {
      return new Arithmetic(
          step.operator(), shifted(step.left(), steps), shifted(step.right(), steps));
    }
    if (expression instanceof Constant) {
      return expression;
    }
    throw new ModelException("lag() takes fields, not terms that follow from time");
  }
}
