package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Extras;
import dev.betastream.model.formula.Term;

/** {@code offset(x)}: a term whose coefficient is one. */
final class OffsetTerm implements TermFunction {
  @Override
  public String name() {
    return "offset";
  }

  @Override
  public Term.Part part(TermArguments arguments) {
    Expression expression = arguments.expression();
    return new Extras.Offset(arguments.close(), expression);
  }
}
