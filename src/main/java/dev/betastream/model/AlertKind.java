package dev.betastream.model;

import java.util.Locale;

/** The values of an alert's {@code kind}. */
public enum AlertKind {
  COEFFICIENT_CHANGE,
  VARIANCE_CHANGE,
  OUTLIER,
  UNSTABLE,
  MISFIT,
  LEVEL_BREACH,
  LEVEL_RECOVERY;

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
