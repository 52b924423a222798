package dev.betastream.model.formula.terms;

import dev.betastream.model.formula.Expression;

/** {@code trend}: the step's number. It is the one term that is written without brackets. */
public record Trend() implements Expression {
  @Override
  public double value(Inputs inputs) {
    return (double) inputs.step();
  }

  @Override
  public boolean extrapolates() {
    return true;
  }
}
