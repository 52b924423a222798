package dev.betastream.estimation.panel;

import dev.betastream.model.limits.Rejection;

/** An estimator that is exact only while every period has the units of the first. */
abstract class BalancedPanelMethod implements PanelMethod {
  private final String remedy;

  BalancedPanelMethod(String remedy) {
    this.remedy = remedy;
  }

  @Override
  public void admitUnit(int count, boolean firstPeriod) throws Rejection {
    if (!firstPeriod) {
      throw new Rejection(
          Rejection.Reason.BAD_VALUE, "its unit was not in the first period, and " + remedy);
    }
  }

  @Override
  public void admit(Period period) throws Rejection {
    if (!period.units().isEmpty() && period.units().size() < period.known()) {
      throw new Rejection(
          Rejection.Reason.BAD_VALUE,
          "its period has whole rows for "
              + period.units().size()
              + " of the "
              + period.known()
              + " units, and "
              + remedy);
    }
  }
}
