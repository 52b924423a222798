package dev.betastream.model.formula;

import java.util.List;
import java.util.stream.Stream;

/** A numeric part of a formula. NaN stands for a missing value, and passes through arithmetic. */
public sealed interface Expression {
  double value(Inputs inputs);

  /** The expressions that this one is made of. */
  default List<Expression> operands() {
    return List.of();
  }

  /** This expression and all within it. */
  default Stream<Expression> parts() {
    return Stream.concat(Stream.of(this), operands().stream().flatMap(Expression::parts));
  }

  default Stream<Field> fields() {
    return parts().filter(Field.class::isInstance).map(Field.class::cast);
  }

  /** What expressions are evaluated on: one step of one series. */
  interface Inputs {
    /** A field's value some steps back. */
    double field(int index, int lag);

    long step();

    /** The step's slot on the timeline, or the latest known one when {@link #isDated} is false. */
    long slot();

    /** False for a future step whose time nothing tells. */
    default boolean isDated() {
      return true;
    }
  }

  /** A number. */
  record Constant(double number) implements Expression {
    @Override
    public double value(Inputs inputs) {
      return number;
    }
  }

  /** A field of the records, by its place among the formula's numeric fields. */
  record Field(int index, int lag) implements Expression {
    @Override
    public double value(Inputs inputs) {
      return inputs.field(index, lag);
    }
  }

  /** The step's number. */
  record Trend() implements Expression {
    @Override
    public double value(Inputs inputs) {
      return (double) inputs.step();
    }
  }

  /** One from a slot on. */
  record Since(long slot) implements Expression {
    @Override
    public double value(Inputs inputs) {
      return inputs.slot() >= slot ? 1 : 0;
    }
  }

  /** One at a single slot. */
  record Event(long slot) implements Expression {
    @Override
    public double value(Inputs inputs) {
      return inputs.isDated() && inputs.slot() == slot ? 1 : 0;
    }
  }

  /** One sine or cosine of a Fourier series, whose period is in slots or else in steps. */
  record Wave(boolean sine, int harmonic, double period, boolean bySlot) implements Expression {
    @Override
    public double value(Inputs inputs) {
      if (bySlot && !inputs.isDated()) {
        return Double.NaN;
      }
      double position = (double) (bySlot ? inputs.slot() : inputs.step() - 1);
      // Reduced to a quarter turn first, so that sin(π) is zero and not a tiny regressor.
      double quarters = 4 * (position % period * harmonic % period) / period;
      long whole = Math.round(quarters);
      double angle = (quarters - (double) whole) * (Math.PI / 2);
      return switch (Math.floorMod(whole + (sine ? 0 : 1), 4)) {
        case 0 -> StrictMath.sin(angle);
        case 1 -> StrictMath.cos(angle);
        case 2 -> -StrictMath.sin(angle);
        default -> -StrictMath.cos(angle);
      };
    }
  }

  /** A function of one argument. */
  record Call(Transform function, Expression argument) implements Expression {
    @Override
    public double value(Inputs inputs) {
      return function.apply(argument.value(inputs));
    }

    @Override
    public List<Expression> operands() {
      return List.of(argument);
    }
  }

  /** One of + - * / ^. */
  record Arithmetic(char operator, Expression left, Expression right) implements Expression {
    @Override
    public double value(Inputs inputs) {
      double a = left.value(inputs);
      double b = right.value(inputs);
      return switch (operator) {
        case '+' -> a + b;
        case '-' -> a - b;
        case '*' -> a * b;
        case '/' -> a / b;
        default -> Double.isNaN(a) ? a : StrictMath.pow(a, b);
      };
    }

    @Override
    public List<Expression> operands() {
      return List.of(left, right);
    }
  }
}
