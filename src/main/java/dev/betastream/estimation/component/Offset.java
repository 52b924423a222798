package dev.betastream.estimation.component;

import dev.betastream.estimation.design.RegressionRow;

/** The formula's terms whose coefficient is one. */
public record Offset() implements Component {
  @Override
  public void addTo(LinearPredictor sum, RegressionRow row) {
    sum.offset += row.offset;
  }

  @Override
  public Component copy() {
    return this;
  }
}
