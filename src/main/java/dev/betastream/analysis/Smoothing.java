package dev.betastream.analysis;

import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.Hindsight;
import dev.betastream.model.Model;
import dev.betastream.records.Drift;
import dev.betastream.records.Estimate;
import dev.betastream.regression.Layout;
import dev.betastream.regression.Results;
import dev.betastream.regression.Row;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/** Each coefficient's path given all of a series' rows. */
public final class Smoothing {
  private final Model model;
  private final Sample sample;
  private final Parameters parameters;
  private final Dynamics dynamics;

  private Smoothing(Model model, Sample sample, Parameters parameters) {
    this.model = model;
    this.sample = sample;
    this.parameters = parameters;
    dynamics = parameters.dynamics(sample.layout());
  }

  /** Gives an estimate for each row, in order; none if the rows were too few to fit. */
  public static void run(Model model, Fit fit, Consumer<Estimate> sink) {
    if (fit.parameters != null) {
      new Smoothing(model, fit.sample, fit.parameters).run(sink);
    }
  }

  private void run(Consumer<Estimate> sink) {
    Layout layout = sample.layout();
    Deque<Hindsight> later = lookBack();
    Pass pass = new Pass(any -> dynamics, parameters.noise);
    List<Drift> fitted =
        layout.unknowns().size() == 0 ? null : Results.dynamics(layout, dynamics, 1);
    for (Row row : sample.rows()) {
      pass.take(row.widenedTo(layout));
      pass.filter().use(after(row));
      Estimate estimate =
          Results.estimate(
              model, sample.series(), row.position, layout, later.pop().joinedWith(pass.filter()));
      estimate.setSite(sample.site());
      estimate.setObserved(Results.known(row.response));
      estimate.setPredicted(Results.known(pass.predicted()));
      estimate.setPredictionVariance(Results.known(pass.variance()));
      estimate.setNoiseVariance(parameters.noise);
      estimate.setDynamics(fitted);
      estimate.setLogLikelihood(Results.known(pass.logLikelihood(1) + 0.0));
      sink.accept(estimate);
    }
  }

  /** For each row, from the top of the stack down, what the rows after it tell. */
  private Deque<Hindsight> lookBack() {
    Deque<Hindsight> later = new ArrayDeque<>();
    Hindsight hindsight = new Hindsight(dynamics.size());
    for (int t = sample.rows().size() - 1; t >= 0; t--) {
      later.push(hindsight.copy());
      Row row = sample.rows().get(t).widenedTo(sample.layout());
      if (row.isUsable()) {
        hindsight.observe(dynamics, row.regressors, row.response, parameters.noise);
      }
      if (row.elapsed > 0) {
        hindsight.retreat(after(sample.rows().get(t - 1)), row.elapsed);
      }
    }
    return later;
  }

  /** A level's prior is for its first row, so such a coefficient stands still until then. */
  private Dynamics after(Row row) {
    Dynamics moving = dynamics;
    for (int b = row.layout.motions().size(); b < dynamics.blocks(); b++) {
      if (dynamics.block(b).process().prior() != null) {
        moving = moving.with(b, dynamics.block(b).frozen());
      }
    }
    return moving;
  }
}
