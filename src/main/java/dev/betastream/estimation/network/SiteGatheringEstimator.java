package dev.betastream.estimation.network;

import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/**
 * An estimator that gathers its sites' values in {@link SiteValues}, and does its work as a step
 * closes.
 */
public abstract class SiteGatheringEstimator implements SeriesEstimator {
  public final SiteValues siteValues;

  protected SiteGatheringEstimator(SiteValues siteValues) {
    this.siteValues = siteValues;
  }

  @Override
  public final void check(ParsedRecord observation) throws Rejection {
    siteValues.check(observation);
  }

  @Override
  public final boolean isStepComplete(int records) {
    return siteValues.isStepComplete(records);
  }

  @Override
  public final void take(Position at, ParsedRecord observation, Consumer<SpecificRecord> out) {
    siteValues.take(observation);
  }
}
