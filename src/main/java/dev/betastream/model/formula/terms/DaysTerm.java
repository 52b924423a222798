package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.time.TimeSpan;
import java.time.Duration;
import java.time.temporal.ChronoUnit;

/** {@code days()}: the length of a step in days, which for months and years differs by step. */
final class DaysTerm implements TermFunction {
  @Override
  public String name() {
    return "days";
  }

  @Override
  public Expression expression(TermArguments arguments) {
    StepTime time = StepTime.of(name(), arguments.timeline());
    TimeSpan step = arguments.timeline().step();
    if (step == null) {
      throw new ModelException("days() is the length of a step, so the model needs a time.step");
    }
    return step.months() > 0
        ? new Length(time)
        : new Expression.Constant((double) step.millis() / (double) Duration.ofDays(1).toMillis());
  }

  private record Length(StepTime time) implements Expression {
    @Override
    public double value(Inputs inputs) {
      return (double)
          ChronoUnit.DAYS.between(
              time.start(inputs.slot()).toLocalDate(), time.start(inputs.slot() + 1).toLocalDate());
    }

    @Override
    public Expression lagged(int steps) {
      return new Length(time.lagged(steps));
    }
  }
}
