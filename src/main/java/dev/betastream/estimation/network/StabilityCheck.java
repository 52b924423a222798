package dev.betastream.estimation.network;

import dev.betastream.estimation.monitor.Episode;
import dev.betastream.estimation.regression.MonitoredRegression;
import dev.betastream.model.text.NumberText;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Follows a network's spectral radius, and raises one alert each time that it credibly reaches one,
 * which is where the network stops being stationary.
 */
final class StabilityCheck {
  private static final int ITERATIONS = 24;

  /** An episode ends below this radius. */
  private static final double STABLE_AGAIN = 0.98;

  final Episode episode = new Episode();

  /** NaN while a coefficient is unknown, unless only at a few sites that may have no data. */
  double radius(SiteDesign design, List<SiteState> sites, double[][] coefficients) {
    long known =
        IntStream.range(0, sites.size())
            .filter(i -> design.isDetermined(i, coefficients[i]))
            .count();
    if (2 * known <= sites.size()) {
      return Double.NaN;
    }
    double[][] vector = direction(design, sites);
    double iterated = SpectralRadius.iterate(design, coefficients, vector, ITERATIONS);
    for (int lag = 0; lag < vector.length; lag++) {
      for (int i = 0; i < sites.size(); i++) {
        sites.get(i).direction[lag] = (float) vector[lag][i];
      }
    }
    return isSmall(design, sites) ? SpectralRadius.exact(design, coefficients) : iterated;
  }

  /** The message, if an episode begins. */
  Optional<String> check(
      SiteDesign design,
      List<SiteState> sites,
      List<MonitoredRegression> regressions,
      double radius) {
    return episode.begins(
            radius < STABLE_AGAIN,
            () -> radius >= 1 && shrunkRadius(design, sites, regressions) >= 1)
        ? Optional.of(
            "the network's spectral radius has reached "
                + NumberText.of(radius, 4)
                + ", so disturbances grow instead of dying out")
        : Optional.empty();
  }

  /**
   * The radius after each site's coefficients are shrunk by as much as chance could have added to
   * them, along the direction that grows fastest.
   */
  private static double shrunkRadius(
      SiteDesign design, List<SiteState> sites, List<MonitoredRegression> regressions) {
    double[][] vector = direction(design, sites);
    double errors = Math.sqrt(4 + 2 * StrictMath.log(sites.size()));
    double[][] shrunk = new double[sites.size()][];
    for (int i = 0; i < shrunk.length; i++) {
      MonitoredRegression regression = regressions.get(i);
      double[] along = design.exact(i, vector, new double[regression.values().length]);
      double share =
          regression.hasStarted()
              ? 1 - errors * regression.spreadOf(along) / Math.abs(regression.predict(along))
              : 0;
      shrunk[i] =
          Arrays.stream(regression.values()).map(value -> share > 0 ? value * share : 0).toArray();
    }
    return isSmall(design, sites)
        ? SpectralRadius.exact(design, shrunk)
        : SpectralRadius.iterate(design, shrunk, vector, 2 * ITERATIONS);
  }

  private static boolean isSmall(SiteDesign design, List<SiteState> sites) {
    return sites.size() * design.depth() <= SpectralRadius.LARGEST_EXACT;
  }

  private static double[][] direction(SiteDesign design, List<SiteState> sites) {
    double[][] vector = new double[design.depth()][];
    Arrays.setAll(vector, lag -> sites.stream().mapToDouble(site -> site.direction[lag]).toArray());
    return vector;
  }
}
