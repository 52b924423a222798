package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;

/** {@code I(a / b + 1)}: inside it, operators are arithmetic and do not join terms. */
final class ArithmeticTerm implements TermFunction {
  @Override
  public String name() {
    return "I";
  }

  @Override
  public Expression expression(TermArguments arguments) {
    return arguments.expression();
  }
}
