package dev.betastream.estimation.design;

import dev.betastream.model.ParsedRecord;
import dev.betastream.model.formula.Expression;
import org.jspecify.annotations.Nullable;

/** The inputs of one record alone, for an expression that has no lags and no terms in time. */
public record SingleRecordInputs(@Nullable ParsedRecord reading, long slot, boolean isDated)
    implements Expression.Inputs {
  @Override
  public double field(int index, int lag) {
    return reading == null ? Double.NaN : reading.number(index);
  }

  @Override
  public long step() {
    return 0;
  }
}
