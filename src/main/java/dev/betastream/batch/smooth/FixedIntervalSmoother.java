package dev.betastream.batch.smooth;

import dev.betastream.batch.FittedParameters;
import dev.betastream.batch.Sample;
import dev.betastream.batch.fit.Fit;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.equation.Equation;
import dev.betastream.estimation.equation.Prediction;
import dev.betastream.estimation.observation.Likelihood;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.BackwardInformationFilter;
import dev.betastream.kalman.Dynamics;
import dev.betastream.records.Drift;
import dev.betastream.records.Estimate;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/**
 * Each coefficient's path given all of a series' rows. At each row it combines the forward filter
 * with a {@link BackwardInformationFilter}.
 */
public final class FixedIntervalSmoother {
  private final Fit fit;
  private final Sample sample;
  private final FittedParameters parameters;
  private final Dynamics dynamics;

  private FixedIntervalSmoother(Fit fit, FittedParameters parameters) {
    this.fit = fit;
    this.parameters = parameters;
    sample = fit.sample;
    dynamics = parameters.dynamics(sample.layout());
  }

  /**
   * Gives an estimate for each row in order, or for each step where a step's rows share one; none
   * if the rows were too few to fit.
   */
  public static void run(Fit fit, Consumer<Estimate> sink) {
    if (fit.parameters != null) {
      new FixedIntervalSmoother(fit, fit.parameters).run(sink);
    }
  }

  private void run(Consumer<Estimate> sink) {
    CoefficientLayout layout = sample.layout();
    boolean sharesSteps = sample.model().structure().closesSteps() && sample.site() == null;
    Deque<BackwardInformationFilter> later = backwardPass();
    Equation equation = parameters.withHindsight(sample);
    Likelihood likelihood = new Likelihood();
    List<Drift> fitted =
        layout.freeParameters().size() == 0 ? null : ResultRecords.dynamics(layout, dynamics, 1);
    for (int t = 0; t < sample.rows().size(); t++) {
      RegressionRow row = sample.rows().get(t);
      Prediction prediction = equation.take(row.widenedTo(layout));
      prediction.addTo(likelihood);
      equation.filter().use(after(row));
      BackwardInformationFilter rest = later.pop();
      if (sharesSteps && !later.isEmpty() && sample.rows().get(t + 1).elapsed == 0) {
        continue;
      }
      Estimate estimate =
          ResultRecords.estimate(
              sample.model(),
              sample.series(),
              row.position,
              equation.table(row.position, layout, rest.combinedWith(equation.filter())));
      estimate.setSite(sample.site());
      if (!sharesSteps) {
        estimate.setObserved(ResultRecords.known(row.observed));
        estimate.setPredicted(ResultRecords.known(prediction.mean()));
        estimate.setPredictionVariance(ResultRecords.known(prediction.variance()));
      }
      estimate.setNoiseVariance(fit.report().getNoiseVariance());
      estimate.setDispersion(fit.report().getDispersion());
      estimate.setAutocorrelation(fit.report().getAutocorrelation());
      estimate.setDynamics(fitted);
      estimate.setLogLikelihood(ResultRecords.known(likelihood.log(1) + 0.0));
      sink.accept(estimate);
    }
  }

  /** For each row, from the top of the stack down, what the rows after it tell. */
  private Deque<BackwardInformationFilter> backwardPass() {
    List<RegressionRow> readings = fit.linearised();
    double noise =
        sample.layout().observation().unitVariance(parameters.noise) * dynamics.whiteShare();
    Deque<BackwardInformationFilter> later = new ArrayDeque<>();
    BackwardInformationFilter backward = new BackwardInformationFilter(dynamics.size());
    for (int t = readings.size() - 1; t >= 0; t--) {
      later.push(backward.copy());
      RegressionRow row = readings.get(t);
      if (row.isUsable()) {
        backward.observe(
            dynamics.at(row.position.step()), row.regressors, row.response, noise / row.weight);
      }
      if (row.elapsed > 0) {
        backward.stepBack(after(sample.rows().get(t - 1)), row.elapsed);
      }
    }
    return later;
  }

  /** A level's prior is for its first row, so such a coefficient stands still until then. */
  private Dynamics after(RegressionRow row) {
    Dynamics moving = dynamics.at(row.position.step());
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
