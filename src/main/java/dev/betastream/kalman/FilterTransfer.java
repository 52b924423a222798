package dev.betastream.kalman;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Gives a filter what has been learnt elsewhere: under another formula, or from other series. */
public final class FilterTransfer {
  private FilterTransfer() {}

  /**
   * A filter under other dynamics, about no centres. Each block goes on from the one of the earlier
   * filter that its source names, or starts now if that is -1. The intercept takes over what a
   * coefficient that is left out gave at its pivot.
   */
  public static KalmanFilter carry(
      KalmanFilter earlier, Dynamics next, int[] sources, Centres pivots) {
    Dynamics dynamics = earlier.dynamics();
    List<StateSpaceBlock> blocks =
        new ArrayList<>(IntStream.range(0, dynamics.blocks()).mapToObj(dynamics::block).toList());
    int[] states = new int[next.size()];
    int added = dynamics.size();
    for (int b = 0; b < sources.length; b++) {
      if (sources[b] < 0) {
        blocks.add(next.block(b));
      }
      for (int i = 0; i < next.block(b).size(); i++) {
        states[next.offset(b) + i] = sources[b] < 0 ? added++ : dynamics.offset(sources[b]) + i;
      }
    }
    Dynamics both = new Dynamics(blocks, dynamics.firstCoefficientBlock() > 0).about(pivots);
    return marginal(earlier.extendedTo(both), next, states);
  }

  /** The marginal distribution of some of the states. */
  private static KalmanFilter marginal(KalmanFilter whole, Dynamics next, int[] states) {
    KalmanFilter part = new KalmanFilter(next, new StateCovariance(new UdFactor(states.length)));
    UdFactor factor = whole.covariance.factored();
    double[] column = new double[whole.mean.length];
    double[] selected = new double[states.length];
    for (int j = 0; j < column.length; j++) {
      factor.column(j, column);
      Arrays.setAll(selected, i -> column[states[i]]);
      part.covariance.factored().addRankOne(factor.weight(j), selected, states.length - 1);
    }
    Arrays.setAll(part.mean, i -> whole.mean[states[i]]);
    part.start = whole.start.unknowns() == 0 ? whole.start : whole.start.selected(states);
    return part;
  }

  /**
   * Takes in what is known of some coefficients. With their covariance as U D U', the entries of
   * inverse(U) times the coefficients are independent, with the variances D.
   */
  public static void observe(KalmanFilter filter, int[] coefficients, Moments known) {
    UdFactor factor = UdFactor.of(known);
    double[][] rows = new double[coefficients.length][filter.mean.length];
    double[] values = new double[coefficients.length];
    for (int i = 0; i < rows.length; i++) {
      filter.dynamics().select(coefficients[i], rows[i]);
      values[i] = known.mean(i);
    }
    double[] column = new double[rows.length];
    for (int j = rows.length - 1; j >= 0; j--) {
      factor.column(j, column);
      for (int i = 0; i < j; i++) {
        Vectors.addMultiple(rows[i], -column[i], rows[j]);
        values[i] -= column[i] * values[j];
      }
      filter.observe(
          rows[j],
          values[j],
          Math.max(
              factor.weight(j), 1e-12 * known.variance(j) + 1e-24 * (1 + values[j] * values[j])));
    }
  }
}
