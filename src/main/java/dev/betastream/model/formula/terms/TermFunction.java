package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Term;
import dev.betastream.model.limits.ModelException;

/**
 * A function that a formula can call. One that gives a number implements {@link #expression}, and
 * can stand anywhere. One that gives several columns implements {@link #part} instead.
 */
public interface TermFunction {
  String name();

  /** Reads the arguments, up to the closing bracket. */
  default Expression expression(TermArguments arguments) {
    throw new ModelException(
        name() + "() must be a term on the right side, alone or joined by ':'");
  }

  /**
   * Reads the arguments and the closing bracket, where the call is a term or is joined by a colon.
   */
  default Term.Part part(TermArguments arguments) {
    Expression expression = expression(arguments);
    return new Term.Numeric(arguments.close(), expression);
  }
}
