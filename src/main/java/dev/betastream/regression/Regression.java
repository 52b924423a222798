package dev.betastream.regression;

import dev.betastream.kalman.StateReader;
import dev.betastream.model.Model;
import dev.betastream.model.Specification;
import org.jspecify.annotations.Nullable;

/** Makes and restores the series that share one set of parameters, for one thread. */
public final class Regression implements Subject.Maker {
  private final Design design;
  private final Monitor.Setup setup;
  private final @Nullable Forecaster forecaster;

  public Regression(Model model, Specification parameters, boolean forecasts) {
    design = new Design(model, parameters);
    setup = Monitor.Setup.of(model, parameters);
    forecaster = forecasts ? new Forecaster(design) : null;
  }

  @Override
  public Subject start(String name, Shelf shelf) {
    return fresh(name);
  }

  @Override
  public @Nullable Subject read(String name, Shelf shelf, StateReader in) {
    Series series = fresh(name);
    return series.read(in) ? series : null;
  }

  private Series fresh(String name) {
    return new Series(name, forecaster, new History(design), new Monitor(setup, name, null));
  }
}
