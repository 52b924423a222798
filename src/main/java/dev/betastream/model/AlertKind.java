package dev.betastream.model;

import java.util.Locale;
import java.util.Optional;

/** The values of an alert's {@code kind}. */
public enum AlertKind {
  COEFFICIENT_CHANGE,
  VARIANCE_CHANGE,
  OUTLIER,
  UNSTABLE,
  MISFIT,
  LEVEL_BREACH,
  LEVEL_RECOVERY,
  SILENCE,
  SILENCE_ENDED,
  CHANGE_ENDED;

  /** The kind that says that this one is over, if there is one. */
  public Optional<AlertKind> ending() {
    return switch (this) {
      case LEVEL_BREACH -> Optional.of(LEVEL_RECOVERY);
      case SILENCE -> Optional.of(SILENCE_ENDED);
      case COEFFICIENT_CHANGE -> Optional.of(CHANGE_ENDED);
      default -> Optional.empty();
    };
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
