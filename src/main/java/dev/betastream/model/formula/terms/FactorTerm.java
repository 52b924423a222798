package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Term;

/** {@code factor(f)}: a dummy for each level of a field, added when the level is met. */
final class FactorTerm implements TermFunction {
  @Override
  public String name() {
    return "factor";
  }

  @Override
  public Term.Part part(TermArguments arguments) {
    Term.Factor factor = arguments.factor();
    arguments.close();
    return factor;
  }
}
