package dev.betastream.estimation.detection;

import dev.betastream.estimation.learning.Innovation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds a response that is far from its prediction. */
final class OutlierDetector implements Detector {
  private final AlertThresholds thresholds;

  /**
   * Of errors in the response's units: one divided by a noise that has shrunk would set false
   * records.
   */
  private final PeakHistory errors = new PeakHistory();

  OutlierDetector(AlertThresholds thresholds) {
    this.thresholds = thresholds;
  }

  @Override
  public int number() {
    return 1;
  }

  @Override
  public @Nullable Finding inspect(Residual residual) {
    Innovation innovation = residual.innovation();
    double scale = Math.sqrt(innovation.rowFactor);
    double score = Math.abs(innovation.score);
    // A count cannot fall below zero, so its error is measured by its surprise.
    double size = residual.hasNoiseVariance() ? Math.abs(innovation.error) / scale : score;
    Finding found = null;
    if (residual.mayAlert()
        && thresholds.outlier.isPassedBy(score, (double) residual.filter().noise().rows())
        && errors.raisesAlert(size, residual.rows(), thresholds)) {
      Finding.Precedent before = errors.precedent(size);
      found =
          new Finding.Outlier(
              residual.row().position,
              score,
              -1,
              0,
              residual.row().observed,
              innovation.prediction.mean(),
              new Finding.Precedent(
                  before.size()
                      * (residual.hasNoiseVariance()
                          ? scale
                          : Math.abs(innovation.error)
                              * innovation.prediction.response().slope()
                              / size),
                  before.butForOneSpell()),
              errors.dwarfsEpisode(size));
    }
    errors.observe(
        residual.hasNoiseVariance() ? size * Math.sqrt(residual.settledShare()) : size,
        residual.rows());
    return found;
  }

  @Override
  public List<PeakHistory> histories() {
    return List.of(errors);
  }
}
