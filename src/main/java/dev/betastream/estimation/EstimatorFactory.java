package dev.betastream.estimation;

import dev.betastream.state.Format1;
import dev.betastream.state.Parts;

/** Makes the estimators of the series that share one set of parameters, for one thread. */
public interface EstimatorFactory {
  SeriesEstimator start(String series, SideStore sideStore);

  /**
   * Opens what {@link SeriesEstimator#save} gave.
   *
   * @throws StateException if the stored numbers mean something else under this model
   */
  default SeriesEstimator restore(String series, SideStore sideStore, Parts parts) {
    throw new UnsupportedOperationException("these estimators are never stored");
  }

  /** The reader of what this kind stored in format 1. */
  default Format1 format1() {
    return Format1.NONE;
  }
}
