package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Term;
import dev.betastream.model.time.Weekdays;
import java.time.temporal.ChronoField;
import org.jspecify.annotations.Nullable;

/** {@code weekday()}, {@code hour()} and {@code month()} of a step's time in the model's zone. */
record CalendarTerm(String name, ChronoField field) implements TermFunction {
  @Override
  public Expression expression(TermArguments arguments) {
    return new Reading(field, StepTime.of(name, arguments.timeline()));
  }

  /** Days of the week are names, so as a term of their own they are a factor, as text is in R. */
  @Override
  public Term.Part part(TermArguments arguments) {
    Expression reading = expression(arguments);
    String call = arguments.close();
    return field == ChronoField.DAY_OF_WEEK
        ? Term.Factor.of(call, reading)
        : new Term.Numeric(call, reading);
  }

  private record Reading(ChronoField field, StepTime time) implements Expression {
    @Override
    public double value(Inputs inputs) {
      return inputs.isDated() ? time.start(inputs.slot()).get(field) : Double.NaN;
    }

    @Override
    public @Nullable String level(Inputs inputs) {
      return field == ChronoField.DAY_OF_WEEK && inputs.isDated()
          ? Weekdays.label(time.start(inputs.slot()).getDayOfWeek())
          : Expression.super.level(inputs);
    }

    @Override
    public Expression lagged(int steps) {
      return new Reading(field, time.lagged(steps));
    }
  }
}
