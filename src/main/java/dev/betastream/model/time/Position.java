package dev.betastream.model.time;

/**
 * Where a series stands in time.
 *
 * @param step 1 at the series' first record, gaps included
 * @param slot the step's place on the timeline
 */
public record Position(long step, long slot) {
  /** Before the first record. */
  public static final Position NONE = new Position(0, 0);

  public boolean hasBegun() {
    return step > 0;
  }

  /** The steps for which coefficients move on the way to a later place: none before the first. */
  public long stepsUntil(Position later) {
    return hasBegun() ? later.step - step : 0;
  }
}
