package dev.betastream.regression;

import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Model;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;

/** The whole state of one series: what it remembers of its inputs, and what it has learnt. */
public final class Series {
  private final String name;
  private final Model model;
  private final Forecaster forecaster;
  private final History history;
  private final Tracker tracker;

  Series(String name, Model model, Forecaster forecaster, History history, Tracker tracker) {
    this.name = name;
    this.model = model;
    this.forecaster = forecaster;
    this.history = history;
    this.tracker = tracker;
  }

  public String name() {
    return name;
  }

  public History history() {
    return history;
  }

  /** Takes in the row that the history has just made, and gives its estimate. */
  public Estimate estimate(Row row) {
    Tracker.Prediction prediction = tracker.step(row);
    Estimate estimate =
        Results.estimate(model, name, row.position, row.layout, tracker.filter().coefficients());
    estimate.setObserved(Results.known(row.response));
    estimate.setPredicted(Results.known(prediction.mean()));
    estimate.setPredictionVariance(Results.known(prediction.variance()));
    estimate.setNoiseVariance(Results.known(tracker.noiseVariance()));
    estimate.setLogLikelihood(Results.known(tracker.logLikelihood()));
    return estimate;
  }

  public Forecast forecast() {
    return forecaster.forecast(name, history, tracker);
  }

  public void write(StateWriter out) {
    history.write(out);
    tracker.write(out);
  }
}
