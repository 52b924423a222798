package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;
import java.time.LocalDate;
import java.util.Set;
import java.util.function.Predicate;

/** {@code holiday(DE-BY)} or {@code holiday(days.csv)}: one in a step that has a holiday. */
public final class HolidayTerm implements TermFunction {
  @Override
  public String name() {
    return "holiday";
  }

  /** Whether an argument names a file, and not a region. */
  public static boolean isFile(String argument) {
    return !argument.matches("[\\w-]+");
  }

  @Override
  public Expression expression(TermArguments arguments) {
    String source =
        arguments.text("a country such as US, a region such as DE-BY, or a file of dates");
    StepTime time = StepTime.of(name(), arguments.timeline());
    return new Dummy(
        isFile(source) ? new Listed(arguments.datesIn(source)) : PublicHolidays.of(source), time);
  }

  private record Listed(Set<LocalDate> dates) implements Predicate<LocalDate> {
    @Override
    public boolean test(LocalDate day) {
      return dates.contains(day);
    }
  }

  private record Dummy(Predicate<LocalDate> isHoliday, StepTime time) implements Expression {
    @Override
    public double value(Inputs inputs) {
      if (!inputs.isDated()) {
        return Double.NaN;
      }
      LocalDate last = time.lastDay(inputs.slot());
      for (LocalDate day = time.start(inputs.slot()).toLocalDate();
          !day.isAfter(last);
          day = day.plusDays(1)) {
        if (isHoliday.test(day)) {
          return 1;
        }
      }
      return 0;
    }

    @Override
    public Expression lagged(int steps) {
      return new Dummy(isHoliday, time.lagged(steps));
    }
  }
}
