package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.ModelException;

/** {@code lead(holiday(DE), n)}: a term of the calendar n steps ahead, or one step by default. */
final class LeadTerm implements TermFunction {
  @Override
  public String name() {
    return "lead";
  }

  @Override
  public Expression expression(TermArguments arguments) {
    Expression present = arguments.expression();
    if (present.fields().findAny().isPresent()) {
      throw new ModelException(
          "lead() takes a term of the calendar, such as holiday(DE), since a field's later values"
              + " are not known");
    }
    return present.lagged(
        arguments.hasMore() ? -arguments.wholeNumber("a lead", Limits.LAGGED_VALUES) : -1);
  }
}
