package dev.betastream.model;

/** One regression for each series. */
public record RegressionStructure() implements Structure {
  @Override
  public String kind() {
    return "regression";
  }
}
