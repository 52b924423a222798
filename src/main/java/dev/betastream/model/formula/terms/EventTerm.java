package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;

/** {@code event(time)}: an impulse dummy, which is one at that step only. */
final class EventTerm implements TermFunction {
  @Override
  public String name() {
    return "event";
  }

  @Override
  public Expression expression(TermArguments arguments) {
    return new Event(arguments.slot());
  }

  private record Event(long slot) implements Expression {
    @Override
    public double value(Inputs inputs) {
      return inputs.isDated() && inputs.slot() == slot ? 1 : 0;
    }
  }
}
