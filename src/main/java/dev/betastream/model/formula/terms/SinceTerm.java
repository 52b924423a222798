package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;

/** {@code since(time)}: a step dummy, which is one from that time on. */
final class SinceTerm implements TermFunction {
  @Override
  public String name() {
    return "since";
  }

  @Override
  public Expression expression(TermArguments arguments) {
    return new Since(arguments.slot());
  }

  private record Since(long slot) implements Expression {
    @Override
    public double value(Inputs inputs) {
      return inputs.slot() >= slot ? 1 : 0;
    }
  }
}
