package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;
import java.util.List;

/** {@code abs(x)}. */
final class AbsoluteTerm implements TermFunction {
  @Override
  public String name() {
    return "abs";
  }

  @Override
  public Expression expression(TermArguments arguments) {
    return new Absolute(arguments.expression());
  }

  private record Absolute(Expression argument) implements Expression {
    @Override
    public double value(Inputs inputs) {
      return Math.abs(argument.value(inputs));
    }

    @Override
    public List<Expression> operands() {
      return List.of(argument);
    }

    @Override
    public Expression lagged(int steps) {
      return new Absolute(argument.lagged(steps));
    }
  }
}
