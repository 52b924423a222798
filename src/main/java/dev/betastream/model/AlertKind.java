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
  SILENCE_ENDED;

  /** The kind that says that this one is over, if there is one. */
  public Optional<AlertKind> ending() {
    return Optional.ofNullable(
        this == LEVEL_BREACH ? LEVEL_RECOVERY : this == SILENCE ? SILENCE_ENDED : null);
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
