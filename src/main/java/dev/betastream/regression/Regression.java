package dev.betastream.regression;

import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.StateReader;
import dev.betastream.model.Model;
import dev.betastream.model.Specification;

/** Makes and restores the series that share one set of parameters, for one thread. */
public final class Regression {
  private final Design design;
  private final Forecaster forecaster;

  public Regression(Model model, Specification parameters) {
    design = new Design(model, parameters);
    forecaster = new Forecaster(design);
  }

  public Series start(String name) {
    History history = new History(design);
    Tracker tracker =
        new Tracker(design.parameters(), KalmanFilter.start(history.layout().dynamics()));
    return new Series(name, design.model(), forecaster, history, tracker);
  }

  public Series read(String name, StateReader in) {
    History history = new History(design);
    history.read(in);
    Tracker tracker = Tracker.read(in, design.parameters(), history.layout());
    return new Series(name, design.model(), forecaster, history, tracker);
  }
}
