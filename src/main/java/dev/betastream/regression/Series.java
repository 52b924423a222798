package dev.betastream.regression;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.records.Alert;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import java.util.List;

/** The whole state of one series: what it remembers of its inputs, and what it has learnt. */
public final class Series {
  private final String name;
  private final Forecaster forecaster;
  private final History history;
  private final Monitor monitor;

  Series(String name, Forecaster forecaster, History history, Monitor monitor) {
    this.name = name;
    this.forecaster = forecaster;
    this.history = history;
    this.monitor = monitor;
  }

  public String name() {
    return name;
  }

  public History history() {
    return history;
  }

  /** Takes in the row that the history has just made, and adds any alerts to a list. */
  public Estimate estimate(Row row, List<Alert> alerts) {
    return monitor.step(name, row, alerts);
  }

  public Forecast forecast() {
    return forecaster.forecast(name, history, monitor.learner());
  }

  public void write(StateWriter out) {
    history.write(out);
    if (history.position().step() > 0) {
      out.whole(history.layout().shape());
      monitor.write(out, history.layout(), history.position());
    }
  }

  /** Says whether the stored states mean what this series' would. */
  boolean read(StateReader in) {
    history.read(in);
    if (history.position().step() > 0) {
      if (in.whole() != history.layout().shape()) {
        return false;
      }
      monitor.read(in, history.layout(), history.position());
    }
    return true;
  }
}
