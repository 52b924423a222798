package dev.betastream.estimation.network;

import dev.betastream.estimation.monitor.Episode;
import dev.betastream.estimation.monitor.TailProbability;
import dev.betastream.model.text.NumberText;
import java.util.List;
import java.util.Optional;

/**
 * A running portmanteau test of a network's errors e. For each lag h and spatial order k up to one,
 * let p(t) = e(t)' W(k) e(t − h). The statistic is Σ over h of (Σ p)² / Σ p², with fading sums,
 * against χ². Dividing by the products' own squares keeps the test valid when errors are correlated
 * across sites.
 */
final class RunningPortmanteau {
  static final int LAGS = 9;

  private static final int TESTED = LAGS - 1;
  private static final double MEMORY = 200;
  private static final int FIRST_STEPS = 40;

  /** The statistic forgets slowly, so about this many steps make one fresh look. */
  private static final double STEPS_PER_LOOK = 10;

  final float[] sums = new float[2 * TESTED];
  final float[] squares = new float[2 * TESTED];
  long steps;
  final Episode episode = new Episode();

  record Found(double statistic, String message) {}

  /** Takes in a step's errors, which the sites have taken in. */
  Optional<Found> check(
      SiteDesign design, List<SiteState> sites, double[] errors, double falseAlarmEvery) {
    double keep = 1 - 1 / MEMORY;
    double[] statistics = new double[2];
    int worst = 0;
    for (int lag = 1; lag <= TESTED; lag++) {
      int back = lag;
      double[] earlier = sites.stream().mapToDouble(site -> site.errors[back]).toArray();
      for (int order = 0; order <= Math.min(1, design.weights().highestOrder()); order++) {
        double product = 0;
        for (int i = 0; i < errors.length; i++) {
          product += errors[i] * design.weights().mean(order, i, earlier);
        }
        int cell = 2 * (lag - 1) + order;
        sums[cell] = (float) (keep * sums[cell] + product);
        squares[cell] = (float) (keep * keep * squares[cell] + product * product);
        statistics[order] += evidence(cell);
        worst = evidence(cell) > evidence(worst) ? cell : worst;
      }
    }
    double statistic = Math.max(statistics[0], statistics[1]);
    double pValue = 2 * TailProbability.chiSquared(statistic, TESTED);
    steps++;
    double level = Math.min(0.01, STEPS_PER_LOOK / falseAlarmEvery);
    if (!episode.begins(!(pValue < 0.2), () -> steps >= FIRST_STEPS && !(pValue > level))) {
      return Optional.empty();
    }
    int lag = worst / 2 + 1;
    return Optional.of(
        new Found(
            statistic,
            "the sites' errors follow from %s errors %s before, which the model misses; 'betastream diagnose' suggests an order"
                .formatted(
                    worst % 2 == 0 ? "their own" : "their neighbours'",
                    NumberText.counted(lag, "step"))));
  }

  private double evidence(int cell) {
    return squares[cell] > 0 ? (double) sums[cell] * sums[cell] / squares[cell] : 0;
  }
}
