package dev.betastream.regression;

import dev.betastream.kalman.StateReader;
import dev.betastream.model.Model;
import dev.betastream.model.Specification;
import org.jspecify.annotations.Nullable;

/** Makes and restores the series that share one set of parameters, for one thread. */
public final class Regression {
  private final Design design;
  private final Monitor.Setup setup;
  private final Forecaster forecaster;

  public Regression(Model model, Specification parameters) {
    design = new Design(model, parameters);
    setup = Monitor.Setup.of(model, parameters);
    forecaster = new Forecaster(design);
  }

  public Series start(String name) {
    return new Series(name, forecaster, new History(design), new Monitor(setup));
  }

  /** The stored series, or null if its coefficients have other dynamics than these. */
  public @Nullable Series read(String name, StateReader in) {
    Series series = start(name);
    return series.read(in) ? series : null;
  }
}
