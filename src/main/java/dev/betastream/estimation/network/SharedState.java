package dev.betastream.estimation.network;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.regression.MonitoredRegression;
import dev.betastream.model.time.Position;
import org.jspecify.annotations.Nullable;

/** What a network keeps that belongs to no one site. */
final class SharedState {
  /** STAR's one regression; null in GSTAR. */
  final @Nullable MonitoredRegression pooled;

  final StabilityCheck stability = new StabilityCheck();
  final RunningPortmanteau portmanteau = new RunningPortmanteau();
  Position position = Position.NONE;

  SharedState(@Nullable MonitoredRegression pooled) {
    this.pooled = pooled;
  }

  MonitoredRegression regressionOf(SiteState site) {
    return requireNonNull(pooled == null ? site.regression : pooled);
  }
}
