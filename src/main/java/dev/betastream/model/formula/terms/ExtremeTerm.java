package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Piecewise;

/** {@code max(a, b)} and {@code min(a, b)}, within each row. */
record ExtremeTerm(Piecewise.Kind kind) implements TermFunction {
  @Override
  public String name() {
    return kind.symbol;
  }

  @Override
  public Expression expression(TermArguments arguments) {
    Expression first = arguments.expression();
    arguments.expectComma();
    return new Piecewise(kind, first, arguments.expression());
  }
}
