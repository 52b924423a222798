package dev.betastream.regression;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** One regression: what it remembers of its inputs, and what it has learnt. */
final class Series implements Subject {
  private final String name;
  private final @Nullable Forecaster forecaster;
  private final History history;
  private final Monitor monitor;

  Series(String name, @Nullable Forecaster forecaster, History history, Monitor monitor) {
    this.name = name;
    this.forecaster = forecaster;
    this.history = history;
    this.monitor = monitor;
  }

  @Override
  public void check(Reading observation) throws Rejection {
    history.check(observation);
  }

  @Override
  public void plan(long slot, Reading plan) throws Rejection {
    history.plan(slot, plan);
  }

  @Override
  public void take(Position at, Reading observation, Consumer<SpecificRecord> out)
      throws Rejection {
    out.accept(monitor.step(history.take(observation, at), out));
    if (forecaster != null) {
      out.accept(forecaster.forecast(name, history, monitor.outlook(forecaster.horizon())));
    }
  }

  @Override
  public boolean holdsResults() {
    return monitor.holdsAlerts();
  }

  @Override
  public void release(Consumer<SpecificRecord> out) {
    monitor.release(history.layout(), out);
  }

  @Override
  public void write(StateWriter out) {
    history.write(out);
    if (history.position().hasBegun()) {
      monitor.write(out, history.layout(), history.position());
    }
  }

  /** Says whether the stored states mean what this series' would. */
  boolean read(StateReader in) {
    history.read(in);
    return !history.position().hasBegun() || monitor.read(in, history.layout(), history.position());
  }
}
