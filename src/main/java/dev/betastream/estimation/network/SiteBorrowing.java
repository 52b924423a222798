package dev.betastream.estimation.network;

import dev.betastream.estimation.observation.Reading;
import dev.betastream.estimation.regression.MonitoredRegression;
import dev.betastream.kalman.Moments;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Lets a young site borrow from the others. Each of its lags' coefficients is taken to be a draw
 * from the network's, whose median and spread the sites themselves give (empirical Bayes; Morris
 * 1983). A site's own rows soon outweigh that.
 */
final class SiteBorrowing {
  /** With fewer sites, their spread says too little. */
  private static final int FEWEST_SITES = 5;

  /** Sites are taken to differ by a standard deviation of at least 0.15 in each coefficient. */
  private static final double LEAST_VARIANCE = 0.0225;

  /** Turns a median absolute deviation into a normal's standard deviation. */
  private static final double CONSISTENCY = 1.4826;

  private SiteBorrowing() {}

  /** Lends to the sites whose first rows have just been run afresh. */
  static void lend(SiteDesign design, List<MonitoredRegression> sites) {
    List<MonitoredRegression> young =
        sites.stream().filter(MonitoredRegression::hasJustRestarted).toList();
    if (young.isEmpty()) {
      return;
    }
    List<Moments> all = sites.stream().map(site -> site.equation().moments()).toList();
    for (int i = 0; i < design.layout().size(); i++) {
      int lag = i;
      List<Moments> known =
          all.stream()
              .filter(each -> each.size() > lag && !Double.isNaN(each.variance(lag)))
              .toList();
      if (design.lag(lag) == null || known.size() < FEWEST_SITES) {
        continue;
      }
      double centre = median(known, each -> each.mean(lag));
      double spread = CONSISTENCY * median(known, each -> Math.abs(each.mean(lag) - centre));
      double variance =
          Math.max(LEAST_VARIANCE, spread * spread - median(known, each -> each.variance(lag)));
      young.forEach(site -> site.borrow(lag, new Reading(centre, variance)));
    }
  }

  private static double median(List<Moments> sites, ToDoubleFunction<Moments> value) {
    return sites.stream().mapToDouble(value).sorted().toArray()[sites.size() / 2];
  }
}
