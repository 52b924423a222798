package dev.betastream.estimation.detection;

import dev.betastream.estimation.learning.Innovation;
import dev.betastream.estimation.learning.NoiseVariance;
import dev.betastream.estimation.learning.StructuralChange;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds noise that has fallen to a small fraction, as when a sensor freezes or a storm is over. */
final class CalmDetector implements Detector {
  /** The ratio of variances looked for. */
  private static final double QUIETER = 0.1;

  private static final double LOG_QUIETER = StrictMath.log(QUIETER);

  private final AlertThresholds thresholds;

  /**
   * Of the inverse of the errors' variance, so that a calm that the series has known is no news.
   */
  private final PeakHistory precisions = new PeakHistory();

  private final Cusum sum = new Cusum();

  // Since the sum left zero. The unit is held from then, since the filter's own follows the fall.
  private double unit;
  private double squares;
  private double rawSquares;
  private int rows;

  CalmDetector(AlertThresholds thresholds) {
    this.thresholds = thresholds;
  }

  @Override
  public int number() {
    return 4;
  }

  @Override
  public @Nullable Finding inspect(Residual residual) {
    if (!residual.hasNoiseVariance()) {
      // Rare counts are calm for long spells, and a rate that falls to zero is a change.
      return null;
    }
    Innovation innovation = residual.innovation();
    NoiseVariance noise = residual.filter().noise();
    unit = sum.evidence() == 0 ? residual.unit() : unit;
    precisions.observe(residual.mayAlert() ? 1 / residual.variance(unit) : 0, residual.rows());
    // A response at rest may be off by its resolution, or by rounding.
    double square =
        (innovation.error * innovation.error
                + noise.floor()
                + innovation.rounding * innovation.rounding)
            / innovation.filterVariance;
    sum.add((square / unit * (1 - 1 / QUIETER) - LOG_QUIETER) / 2, residual.row().position);
    if (sum.evidence() == 0) {
      restart();
    } else {
      squares += square;
      rawSquares += residual.variance(square);
      rows++;
    }

    // Quieter errors do no harm, so they are told only when beyond doubt.
    if (!residual.mayAlert() || sum.evidence() <= 3 * thresholds.logEvery) {
      return null;
    }
    double precision = rows / rawSquares;
    // A young filter's errors fall as it learns, so only a response that repeats itself counts
    // then.
    boolean isLearning = residual.rows() - rows < PeakHistory.YOUTH && noise.step() == 0;
    double after = innovation.averageNoise * squares / rows;
    return new Finding.Change(
        new StructuralChange(
            sum.start(), rows, sum.evidence(), null, innovation.averageNoise * unit, after),
        Math.sqrt(after),
        Finding.Precedent.UNKNOWN,
        !isLearning && precisions.raisesAlert(precision, residual.rows(), thresholds));
  }

  @Override
  public void restart() {
    sum.reset();
    unit = 0;
    squares = 0;
    rawSquares = 0;
    rows = 0;
  }

  @Override
  public List<PeakHistory> histories() {
    return List.of(precisions);
  }

  @Override
  public void save(SavedNumbers out) {
    sum.save(out);
    out.put(unit);
    out.put(squares);
    out.put(rawSquares);
    out.put(rows);
  }

  @Override
  public void restore(SavedNumbers in) {
    sum.restore(in);
    unit = in.number();
    squares = in.number();
    rawSquares = in.number();
    rows = in.count();
  }
}
