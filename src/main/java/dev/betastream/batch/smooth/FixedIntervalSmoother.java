package dev.betastream.batch.smooth;

import dev.betastream.batch.FilterPass;
import dev.betastream.batch.FittedParameters;
import dev.betastream.batch.Sample;
import dev.betastream.batch.fit.Fit;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.family.Family;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.BackwardInformationFilter;
import dev.betastream.kalman.Dynamics;
import dev.betastream.model.Model;
import dev.betastream.records.Drift;
import dev.betastream.records.Estimate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/**
 * Each coefficient's path given all of a series' rows. At each row it combines the forward filter
 * with a {@link BackwardInformationFilter}.
 */
public final class FixedIntervalSmoother {
  private final Model model;
  private final Sample sample;
  private final FittedParameters parameters;
  private final Dynamics dynamics;

  private FixedIntervalSmoother(Model model, Sample sample, FittedParameters parameters) {
    this.model = model;
    this.sample = sample;
    this.parameters = parameters;
    dynamics = parameters.dynamics(sample.layout());
  }

  /** Gives an estimate for each row, in order; none if the rows were too few to fit. */
  public static void run(Model model, Fit fit, Consumer<Estimate> sink) {
    if (fit.parameters != null) {
      new FixedIntervalSmoother(model, fit.sample, fit.parameters).run(sink);
    }
  }

  private void run(Consumer<Estimate> sink) {
    CoefficientLayout layout = sample.layout();
    Deque<BackwardInformationFilter> later = backwardPass();
    FilterPass pass = new FilterPass(any -> dynamics, parameters.noise);
    List<Drift> fitted =
        layout.freeParameters().size() == 0 ? null : ResultRecords.dynamics(layout, dynamics, 1);
    for (RegressionRow row : sample.rows()) {
      pass.take(row.widenedTo(layout));
      pass.filter().use(after(row));
      Estimate estimate =
          ResultRecords.estimate(
              model,
              sample.series(),
              row.position,
              layout,
              later.pop().combinedWith(pass.filter()));
      estimate.setSite(sample.site());
      estimate.setObserved(ResultRecords.known(row.observed));
      estimate.setPredicted(ResultRecords.known(pass.predicted()));
      estimate.setPredictionVariance(ResultRecords.known(pass.variance()));
      estimate.setNoiseVariance(
          layout.family().isGaussian() ? Double.valueOf(parameters.noise) : null);
      estimate.setDispersion(
          layout.family().hasDispersion() ? Double.valueOf(parameters.noise) : null);
      estimate.setAutocorrelation(ResultRecords.known(dynamics.autocorrelation()));
      estimate.setDynamics(fitted);
      estimate.setLogLikelihood(ResultRecords.known(pass.logLikelihood(1) + 0.0));
      sink.accept(estimate);
    }
  }

  /** For each row, from the top of the stack down, what the rows after it tell. */
  private Deque<BackwardInformationFilter> backwardPass() {
    // A family's rows stand as the Gaussian readings that the forward filter made of them.
    List<Family.Reading> readings = new ArrayList<>();
    FilterPass forward = parameters.pass();
    for (RegressionRow row : sample.rows()) {
      forward.take(row);
      readings.add(forward.reading());
    }
    Deque<BackwardInformationFilter> later = new ArrayDeque<>();
    BackwardInformationFilter backward = new BackwardInformationFilter(dynamics.size());
    for (int t = sample.rows().size() - 1; t >= 0; t--) {
      later.push(backward.copy());
      RegressionRow row = sample.rows().get(t).widenedTo(sample.layout());
      if (row.isUsable()) {
        backward.observe(
            dynamics, row.regressors, readings.get(t).value(), readings.get(t).variance());
      }
      if (row.elapsed > 0) {
        backward.stepBack(after(sample.rows().get(t - 1)), row.elapsed);
      }
    }
    return later;
  }

  /** A level's prior is for its first row, so such a coefficient stands still until then. */
  private Dynamics after(RegressionRow row) {
    Dynamics moving = dynamics;
    for (int b = dynamics.firstCoefficientBlock() + row.layout.declaredDynamics().size();
        b < dynamics.blocks();
        b++) {
      if (dynamics.block(b).process().prior() != null) {
        moving = moving.with(b, dynamics.block(b).frozen());
      }
    }
    return moving;
  }
}
