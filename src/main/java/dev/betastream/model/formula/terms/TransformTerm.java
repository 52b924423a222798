package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Transform;

/** {@code log(x)} and the other increasing functions of one argument. */
record TransformTerm(Transform function) implements TermFunction {
  @Override
  public String name() {
    return function.label();
  }

  @Override
  public Expression expression(TermArguments arguments) {
    return new Expression.Call(function, arguments.expression());
  }
}
