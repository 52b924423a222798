package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Term;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.DecimalParser;
import dev.betastream.model.text.UserText;
import dev.betastream.model.time.PeriodClock;
import dev.betastream.model.time.TimeSpan;
import dev.betastream.model.time.Timeline;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * {@code fourier(period, order)}: sin(2πju / period) and cos(2πju / period), for j from 1 to the
 * order.
 */
final class FourierTerm implements TermFunction {
  @Override
  public String name() {
    return "fourier";
  }

  @Override
  public Term.Part part(TermArguments arguments) {
    String text = arguments.text("a period").replace(" ", "");
    arguments.expectComma();
    int order = arguments.wholeNumber("the order of fourier()", Limits.STATES / 2);
    String name = arguments.close();
    Timeline time = arguments.timeline();
    Optional<TimeSpan> span = TimeSpan.parse(text);
    if (span.isPresent() && !time.hasInstants()) {
      throw new ModelException(
          "the period "
              + text
              + " is a length of time, so the model needs a time.field with dates");
    }
    TimeSpan step = time.step();
    double period =
        span.map(length -> (double) length.millis() / (step == null ? 1 : (double) step.millis()))
            .orElseGet(() -> DecimalParser.parse(text));
    if (!(period >= 2 * order) || Double.isInfinite(period)) {
      throw new ModelException(
          "the period of fourier() must be a number or a length of time of at least twice as many"
              + " steps as the order, not "
              + UserText.quoted(text));
    }
    boolean bySlot = time.grid() != null || span.isPresent();
    PeriodClock clock = span.map(length -> new PeriodClock(time, length)).orElse(null);
    List<Term.Column> waves = new ArrayList<>();
    for (int j = 1; j <= order; j++) {
      waves.add(
          new Term.Column("sin" + j + "(" + text + ")", new Wave(true, j, period, bySlot, clock)));
      waves.add(
          new Term.Column("cos" + j + "(" + text + ")", new Wave(false, j, period, bySlot, clock)));
    }
    return new Term.Numeric(name, waves);
  }

  /**
   * One sine or cosine, whose period is in slots or else in steps. One given as a length of time
   * has a clock.
   */
  private record Wave(
      boolean sine, int harmonic, double period, boolean bySlot, @Nullable PeriodClock clock)
      implements Expression {
    @Override
    public boolean extrapolates() {
      return true;
    }

    @Override
    public double value(Inputs inputs) {
      if (bySlot && !inputs.isDated()) {
        return Double.NaN;
      }
      double position =
          clock != null
              ? clock.elapsed(inputs.slot())
              : (double) (bySlot ? inputs.slot() : inputs.step() - 1);
      // Reduced to a quarter turn first, so that sin(π) is zero and not a tiny regressor.
      double quarters = 4 * (position % period * harmonic % period) / period;
      long whole = Math.round(quarters);
      double angle = (quarters - (double) whole) * (Math.PI / 2);
      return switch (Math.floorMod(whole + (sine ? 0 : 1), 4)) {
        case 0 -> StrictMath.sin(angle);
        case 1 -> StrictMath.cos(angle);
        case 2 -> -StrictMath.sin(angle);
        default -> -StrictMath.cos(angle);
      };
    }
  }
}
