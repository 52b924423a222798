package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Term;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.time.Timeline;
import java.time.LocalDate;
import java.util.Set;

/** The arguments of one call in a formula, taken in order. A fault is a {@link ModelException}. */
public interface TermArguments {
  Timeline timeline();

  /** Takes arithmetic on fields, numbers and other calls. */
  Expression expression();

  /** Takes a time, or a step's number in a model without time, and gives its slot. */
  long slot();

  /** Takes an argument as it is written. The description serves in the error if there is none. */
  String text(String description);

  /** Takes a whole number from one to the given most. */
  int wholeNumber(String description, int most);

  /** The dates in a file that an argument has named. */
  Set<LocalDate> datesIn(String file);

  /** Takes a field whose values are levels, or a call whose values are. */
  Term.Factor factor();

  /** Takes a comma, if one comes next. */
  boolean hasMore();

  void expectComma();

  /** Takes the closing bracket, and gives the whole call without spaces or backticks. */
  String close();
}
