package dev.betastream.estimation.detection;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Watches one regression's residuals for one kind of trouble. A finding must pass both the model's
 * threshold and a {@link PeakHistory} of the same statistic. {@link InnovationMonitor#DETECTORS}
 * lists the detectors, and {@code DetectorConformanceTest} holds each to this contract.
 */
interface Detector {
  /** What its stored state goes by: above zero, and never used for another detector. */
  int number();

  /**
   * Raised whenever the order or the meaning of its numbers changes; older ones are then dropped.
   */
  default int version() {
    return 1;
  }

  /** Takes in a row. While the series is starting up, it learns and finds nothing. */
  @Nullable Finding inspect(Residual residual);

  /**
   * Whether the next rows may show that a change has begun. Learning and outlier alerts wait
   * meanwhile.
   */
  default boolean isSuspicious() {
    return false;
  }

  /**
   * The filter has followed a change, or has ended its start-up, so evidence against it is void.
   */
  default void restart() {}

  /** The same ones at every call. The monitor ages and stores them. */
  List<PeakHistory> histories();

  /** Gives out the rest of its state. */
  default void save(SavedNumbers out) {}

  /** Takes that back, in the same order. */
  default void restore(SavedNumbers in) {}
}
