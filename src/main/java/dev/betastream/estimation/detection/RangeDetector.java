package dev.betastream.estimation.detection;

import dev.betastream.estimation.learning.Innovation;
import dev.betastream.state.Precision;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds a series that has gone where it has never been. A filter follows a gradual excursion with
 * small errors, so this watches the response itself, less what its regressors explain, and two
 * moving averages of it.
 */
final class RangeDetector implements Detector {
  /** The rows in the shorter moving average. The longer has the square of that. */
  private static final int SPAN = 6;

  /**
   * The share of an outlier's threshold that a distance must pass. Real series are bounded, and
   * seldom get further.
   */
  private static final double REACH = 0.75;

  private static final int[] SPANS = {1, SPAN, SPAN * SPAN};

  private final AlertThresholds thresholds;
  private final List<PeakHistory> distances =
      List.of(new PeakHistory(), new PeakHistory(), new PeakHistory());
  private final double[] averages = new double[SPANS.length];

  /** Of each average's distance from the mean. */
  private final double[] meanSquares = new double[SPANS.length];

  private double mean;

  RangeDetector(AlertThresholds thresholds) {
    this.thresholds = thresholds;
  }

  @Override
  public int number() {
    return 2;
  }

  @Override
  public @Nullable Finding inspect(Residual residual) {
    if (!residual.hasNoiseVariance()) {
      return null;
    }
    Innovation innovation = residual.innovation();
    double level =
        level(residual) + innovation.weight * innovation.error / Math.sqrt(innovation.rowFactor);
    long rows = residual.rows();
    double weight = 1.0 / (double) Math.min(rows, thresholds.every);
    mean += weight * (level - mean);
    double step = residual.filter().noise().step();
    Finding found = null;
    for (int i = 0; i < SPANS.length; i++) {
      PeakHistory history = distances.get(i);
      averages[i] += (level - averages[i]) / (double) Math.min(rows, SPANS[i]);
      double distance = Math.abs(averages[i] - mean);
      // A distance is measured by its own past, or by the errors' present size if that is larger.
      double variance =
          Math.max(
              meanSquares[i], Math.max(step * step, residual.variance(residual.unit())) / SPANS[i]);
      double score = distance / Math.max(Math.sqrt(variance), innovation.rounding);
      if (residual.mayAlert()
          && rows > PeakHistory.YOUTH
          && thresholds.outlier.isPassedBy(score / REACH, (double) rows / SPANS[i])
          && history.raisesAlert(distance, rows, thresholds)
          && found == null) {
        found =
            new Finding.Outlier(
                residual.row().position,
                score,
                -1,
                SPANS[i],
                averages[i],
                mean,
                history.precedent(distance),
                false);
      }
      history.observe(distance, residual.rows());
      meanSquares[i] =
          Precision.single(meanSquares[i] + weight * (distance * distance - meanSquares[i]));
    }
    return found;
  }

  /** The prediction with every regressor at its mean. */
  private static double level(Residual residual) {
    double level = residual.innovation().prediction.fitted;
    double[] regressors = residual.row().regressors;
    for (int i = 0; i < regressors.length; i++) {
      double term =
          residual.innovation().coefficients[i]
              * (regressors[i] - residual.filter().moments().mean(i));
      level -= Double.isNaN(term) ? 0 : term;
    }
    return level;
  }

  @Override
  public List<PeakHistory> histories() {
    return distances;
  }

  @Override
  public void save(SavedNumbers out) {
    out.put(mean);
    out.put(averages);
    out.put(meanSquares);
  }

  @Override
  public void restore(SavedNumbers in) {
    mean = in.number();
    Arrays.setAll(averages, i -> in.number());
    Arrays.setAll(meanSquares, i -> in.number());
  }
}
