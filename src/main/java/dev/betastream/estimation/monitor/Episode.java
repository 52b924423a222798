package dev.betastream.estimation.monitor;

import java.util.function.BooleanSupplier;

/**
 * A latch that gives one alert for each episode. The condition that ends an episode is weaker than
 * the one that begins it, so a statistic near its threshold does not alert again and again.
 */
public final class Episode {
  private boolean isOpen;

  /**
   * Takes in one look at the statistic, and says whether an episode begins with it.
   *
   * @param hasEnded whether the statistic is ordinary again
   * @param isAlarming asked only while no episode is open
   */
  public boolean begins(boolean hasEnded, BooleanSupplier isAlarming) {
    if (isOpen && !hasEnded) {
      return false;
    }
    isOpen = isAlarming.getAsBoolean();
    return isOpen;
  }

  public boolean isOpen() {
    return isOpen;
  }

  public void restore(boolean open) {
    isOpen = open;
  }
}
