package dev.betastream.model.formula.terms;

import static java.util.Objects.requireNonNull;

import dev.betastream.model.formula.Extras;
import dev.betastream.model.formula.Term;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.DecimalParser;
import dev.betastream.model.text.UserText;
import dev.betastream.model.time.CalendarCycle;
import dev.betastream.model.time.PeriodClock;
import dev.betastream.model.time.TimeSpan;
import dev.betastream.model.time.Timeline;
import java.time.Duration;
import java.util.Optional;

/**
 * {@code season(period)}: a drifting effect for each step of a period, given in steps or as a
 * length of time.
 */
final class SeasonTerm implements TermFunction {
  @Override
  public String name() {
    return "season";
  }

  @Override
  public Term.Part part(TermArguments arguments) {
    String text = arguments.text("a period").replace(" ", "");
    String name = arguments.close();
    Optional<TimeSpan> span = TimeSpan.parse(text);
    Timeline time = arguments.timeline();
    TimeSpan step = time.step();
    if (span.isPresent() && step == null) {
      throw new ModelException(
          "the period " + text + " is a length of time, so the model needs a time.step");
    }
    Optional<CalendarCycle> cycle =
        span.flatMap(length -> CalendarCycle.of(length, requireNonNull(step)));
    if (cycle.isPresent()) {
      return new Extras.Season(name, cycle.get().slots, slot -> cycle.get().place(time, slot), 0);
    }
    double period =
        step == null || span.isEmpty()
            ? DecimalParser.parse(text)
            : (double) span.get().millis() / (double) step.millis();

    if (span.isPresent() && time.days().size() < 7 && !span.get().dividesDay()) {
      if (span.get().millis() % Duration.ofDays(7).toMillis() != 0) {
        throw new ModelException(
            "with time.days, the period of season() must divide a day, or be whole weeks");
      }
      period = period * time.days().size() / 7;
    }
    if (!(period >= 2 && period <= Limits.SEASON && period == Math.rint(period))) {
      throw new ModelException(
          "the period of season() must be a whole number of steps from 2 to "
              + Limits.SEASON
              + ", not "
              + UserText.quoted(text)
              + "; 1mo goes with steps of a day, 1y with a day or a week, and fourier() takes any"
              + " period");
    }
    return new Extras.Season(
        name,
        (int) period,
        span.isPresent() ? new PeriodClock(time, span.get())::place : slot -> slot,
        0);
  }
}
