package dev.betastream.spatial;

import dev.betastream.model.Expression;
import dev.betastream.model.Reading;
import org.jspecify.annotations.Nullable;

/** One step of one site, for a {@code value}, which has no lags and no terms in time. */
record Moment(@Nullable Reading reading, long slot, boolean isDated) implements Expression.Inputs {
  @Override
  public double field(int index, int lag) {
    return reading == null ? Double.NaN : reading.number(index);
  }

  @Override
  public long step() {
    return 0;
  }
}
