package dev.betastream.model.formula;

import dev.betastream.model.formula.Expression.Arithmetic;
import dev.betastream.model.formula.Expression.Call;
import dev.betastream.model.formula.Expression.Field;
import dev.betastream.model.formula.Expression.Inputs;

/** The left side of a formula, and the ways back from its scale to the user's units. */
public final class Response {
  private final String name;
  private final Expression expression;
  private final int field;
  private final boolean solvable;

  /** The expression must have a field; the first is taken to be the measured one. */
  public Response(String name, Expression expression) {
    this.name = name;
    this.expression = expression;
    Field first = expression.fields().findFirst().orElseThrow();
    field = first.index();
    solvable =
        isReversible(expression)
            && expression.fields().allMatch(other -> other.lag() == 0)
            && expression.fields().filter(first::equals).count() == 1;
  }

  public String name() {
    return name;
  }

  public Expression expression() {
    return expression;
  }

  /** Whether a forecast of the response gives one of this field, through {@link #solve}. */
  public boolean forecasts(int candidate) {
    return solvable && candidate == field;
  }

  /** Solves "response = value" for the measured field, with the other fields as given. */
  public double solve(double value, Inputs others) {
    return undo(value, others, false);
  }

  /** Whether the response is a function, or arithmetic with constants, around something else. */
  public boolean isTransformed() {
    return isTransform(expression);
  }

  /**
   * The field that is left once those transforms are undone, or -1 if more is left than one field.
   */
  public int originalField() {
    Expression at = expression;
    while (isTransform(at)) {
      at = at.operands().stream().filter(Response::hasField).findFirst().orElseThrow();
    }
    return at instanceof Field left ? left.index() : -1;
  }

  /** Its name without the calls around it, as y/x is of log(y/x). */
  public String originalName() {
    String inner = name;
    for (Expression at = expression; at instanceof Call call; at = call.argument()) {
      inner = inner.replaceFirst("^\\w+\\((.*)\\)$", "$1");
    }
    return inner;
  }

  /** Whether the response is one field of the record, or a transform that rises with it. */
  public boolean risesWithOneField() {
    return solvable && originalField() >= 0 && rises(expression);
  }

  /** Undoes those transforms, as exp does for a response of log(y). */
  public double inOriginalUnits(double value, Inputs others) {
    return undo(value, others, true);
  }

  /** Walks towards the first field, undoing each operation on the way. */
  private double undo(double value, Inputs others, boolean transformsOnly) {
    double inner = value;
    Expression at = expression;
    while (transformsOnly ? isTransform(at) : !(at instanceof Field)) {
      if (at instanceof Call call) {
        inner = call.function().undo(inner);
        at = call.argument();
      } else {
        Arithmetic step = (Arithmetic) at;
        boolean onLeft = hasField(step.left());
        double other = (onLeft ? step.right() : step.left()).value(others);
        inner = undo(step.operator(), inner, other, onLeft);
        at = onLeft ? step.left() : step.right();
      }
    }
    return inner;
  }

  private static double undo(char operator, double result, double other, boolean onLeft) {
    return switch (operator) {
      case '+' -> result - other;
      case '-' -> onLeft ? result + other : other - result;
      case '*' -> result / other;
      case '/' -> onLeft ? result * other : other / result;
      default -> onLeft ? root(result, other) : StrictMath.log(result) / StrictMath.log(other);
    };
  }

  private static double root(double result, double power) {
    return Math.abs(power % 2) == 1
        ? Math.copySign(StrictMath.pow(Math.abs(result), 1 / power), result)
        : StrictMath.pow(Math.max(result, 0), 1 / power);
  }

  private static boolean isTransform(Expression at) {
    return at instanceof Call
        || (at instanceof Arithmetic step && hasField(step.left()) != hasField(step.right()));
  }

  private static boolean hasField(Expression at) {
    for (Expression operand : at.operands()) {
      if (hasField(operand)) {
        return true;
      }
    }
    return at instanceof Field;
  }

  /** Whether every operation above a field can be undone. */
  private static boolean isReversible(Expression at) {
    return at instanceof Field
        || !hasField(at)
        || ((at instanceof Call || at instanceof Arithmetic)
            && at.operands().stream().allMatch(Response::isReversible));
  }

  /**
   * Whether only increasing functions, sums and positive factors stand between it and its field.
   */
  private static boolean rises(Expression at) {
    if (at instanceof Arithmetic step) {
      boolean onLeft = hasField(step.left());
      Expression other = onLeft ? step.right() : step.left();
      boolean isPositive = other instanceof Expression.Constant constant && constant.number() > 0;
      boolean keepsOrder =
          switch (step.operator()) {
            case '+' -> true;
            case '-' -> onLeft;
            case '*' -> isPositive;
            default -> onLeft && isPositive;
          };
      return keepsOrder && rises(onLeft ? step.left() : step.right());
    }
    return !(at instanceof Call call) || rises(call.argument());
  }
}
