package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;
import dev.betastream.model.limits.Limits;

/** {@code lag(x, n)}: an expression's value n steps back, or one step by default. */
final class LagTerm implements TermFunction {
  @Override
  public String name() {
    return "lag";
  }

  @Override
  public Expression expression(TermArguments arguments) {
    Expression present = arguments.expression();
    return present.lagged(
        arguments.hasMore() ? arguments.wholeNumber("a lag", Limits.LAGGED_VALUES) : 1);
  }
}
