package dev.betastream.spatial;

import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import dev.betastream.regression.Position;
import dev.betastream.regression.Subject;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/**
 * A subject that gathers its sites' values in a {@link Roster}, and does its work as a step closes.
 */
public abstract class NetworkSubject implements Subject {
  public final Roster roster;

  protected NetworkSubject(Roster roster) {
    this.roster = roster;
  }

  @Override
  public final void check(Reading observation) throws Rejection {
    roster.check(observation);
  }

  @Override
  public final boolean isWhole(int records) {
    return roster.isWhole(records);
  }

  @Override
  public final void take(Position at, Reading observation, Consumer<SpecificRecord> out) {
    roster.take(observation);
  }
}
