package dev.betastream.estimation.network;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.forecast.ForecastCombination;
import dev.betastream.estimation.regression.MonitoredRegression;
import dev.betastream.model.time.Position;
import org.jspecify.annotations.Nullable;

/** What a network keeps that belongs to no one site. */
final class SharedState {
  /** STAR's one regression; null in GSTAR. */
  final @Nullable MonitoredRegression pooled;

  /** Null unless a STAR has autocorrelated noise. */
  final @Nullable SharedAutocorrelation noise;

  final StabilityCheck stability = new StabilityCheck();
  final RunningPortmanteau portmanteau = new RunningPortmanteau();
  Position position = Position.NONE;

  /**
   * Follows the mean over the sites of what their own combinations follow; null if they have none.
   */
  final @Nullable ForecastCombination ofMean;

  SharedState(
      @Nullable MonitoredRegression pooled,
      @Nullable Double autocorrelation,
      @Nullable ForecastCombination ofMean) {
    this.ofMean = ofMean;
    this.pooled = pooled;
    noise =
        pooled == null || autocorrelation == null
            ? null
            : new SharedAutocorrelation(autocorrelation);
  }

  MonitoredRegression regressionOf(SiteState site) {
    return requireNonNull(pooled == null ? site.regression : pooled);
  }

  /** A site's row as its regression takes it, given the site's last row that had a value. */
  RegressionRow asTaken(RegressionRow row, @Nullable RegressionRow last) {
    return noise == null ? row : row.whitened(last, noise.rho);
  }

  /** That of a site's noise; zero for none. */
  double autocorrelation(SiteState site) {
    double own = regressionOf(site).equation().filter().dynamics().autocorrelation();
    return noise != null ? noise.rho : Double.isNaN(own) ? 0 : own;
  }
}
