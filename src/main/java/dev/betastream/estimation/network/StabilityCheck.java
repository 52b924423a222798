package dev.betastream.estimation.network;

import dev.betastream.estimation.regression.MonitoredRegression;
import dev.betastream.model.text.NumberText;
import dev.betastream.state.StateReader;
import dev.betastream.state.StateWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Follows a network's spectral radius, and tells once of each time that it credibly reaches one.
 */
final class StabilityCheck {
  private static final int ITERATIONS = 24;

  /** An episode ends below this radius. */
  private static final double STABLE_AGAIN = 0.98;

  private boolean unstable;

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

  /**
   * The message, if an episode begins. Each site's coefficients are first shrunk by as much as
   * chance could have added to them, along the direction that grows fastest.
   */
  Optional<String> check(
      SiteDesign design,
      List<SiteState> sites,
      List<MonitoredRegression> regressions,
      double radius) {
    unstable &= !(radius < STABLE_AGAIN);
    if (unstable || !(radius >= 1)) {
      return Optional.empty();
    }
    double[][] vector = direction(design, sites);
    double errors = Math.sqrt(4 + 2 * StrictMath.log(sites.size()));
    double[][] shrunk = new double[sites.size()][];
    for (int i = 0; i < shrunk.length; i++) {
      double[] along = design.exact(i, vector);
      Arrays.setAll(along, c -> design.lag(c) == null ? 0 : along[c]);
      MonitoredRegression regression = regressions.get(i);
      double share =
          regression.hasStarted()
              ? 1 - errors * regression.spreadOf(along) / Math.abs(regression.predict(along))
              : 0;
      shrunk[i] =
          Arrays.stream(regression.values()).map(value -> share > 0 ? value * share : 0).toArray();
    }
    unstable =
        (isSmall(design, sites)
                ? SpectralRadius.exact(design, shrunk)
                : SpectralRadius.iterate(design, shrunk, vector, 2 * ITERATIONS))
            >= 1;
    return unstable
        ? Optional.of(
            "the network's spectral radius has reached "
                + NumberText.of(radius, 4)
                + ", so disturbances grow instead of dying out")
        : Optional.empty();
  }

  void write(StateWriter out) {
    out.writeBoolean(unstable);
  }

  void read(StateReader in) {
    unstable = in.readBoolean();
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
