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
    Expression argument = arguments.expression();
    // Written out, a logit has its field twice, and could be turned back only as far as the odds.
    if (function == Transform.LOG
        && argument instanceof Expression.Arithmetic odds
        && odds.operator() == '/'
        && odds.right()
            .equals(new Expression.Arithmetic('-', new Expression.Constant(1), odds.left()))) {
      return new Expression.Call(Transform.LOGIT, odds.left());
    }
    return new Expression.Call(function, argument);
  }
}
