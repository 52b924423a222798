package dev.betastream.estimation.learning;

import static dev.betastream.state.StoredArrays.copy;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.kalman.FilterMapper;
import dev.betastream.kalman.KalmanFilter;
import dev.betastream.model.time.Position;
import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.StoredKalmanFilter;
import dev.betastream.state.StoredNoise;
import dev.betastream.state.StoredRegression;
import dev.betastream.state.StoredRobustWeights;
import dev.betastream.state.StoredStartUp;
import dev.betastream.state.StoredTuning;
import java.util.ArrayList;
import java.util.List;

/** Maps what an {@link OnlineRegression} learns beside its filter to stored parts and back. */
public final class LearningMapper {
  private LearningMapper() {}

  /** Adds only the parts that the regression's policy uses. */
  public static void save(OnlineRegression regression, Parts parts) {
    LearningPolicy policy = regression.policy;
    AdaptiveFilter filter = regression.adaptiveFilter();
    if (policy.tunes()) {
      parts.put(Part.TUNING, toStored(filter.tuner));
    }
    if (policy.learnsNoise() || policy.needsScales()) {
      NoiseVariance noise = filter.noise();
      parts.put(
          Part.NOISE,
          new StoredNoise(
              policy.guessesNoise() ? noise.inFilter : Double.NaN,
              noise.rows,
              noise.longRun,
              noise.recent,
              noise.clustering));
    }
    if (policy.needsScales()) {
      RegressorScales scales = filter.scales();
      parts.put(
          Part.ROBUST_WEIGHTS,
          new StoredRobustWeights(
              scales.meanSquares,
              scales.counts,
              scales.extremeRuns,
              filter.robustWeight.run,
              filter.robustWeight.rate));
    }
    if (regression.startUp != null) {
      parts.put(
          Part.START_UP,
          new StoredStartUp(
              regression.startUp.predicted,
              regression.startUp.rows.stream()
                  .map(
                      row ->
                          new StoredStartUp.Row(row.position.step(), row.response, row.regressors))
                  .toList()));
    }
  }

  /** Fills in a fresh regression, from parts that were saved under the same policy. */
  public static void restore(
      Parts parts,
      KalmanFilter kalmanFilter,
      CoefficientLayout layout,
      OnlineRegression regression) {
    LearningPolicy policy = regression.policy;
    AdaptiveFilter filter = regression.adaptiveFilter();
    restore(
        policy.tunes() ? parts.require(Part.TUNING) : StoredTuning.NONE,
        kalmanFilter,
        layout,
        filter.tuner);
    if (policy.learnsNoise() || policy.needsScales()) {
      restore(parts.require(Part.NOISE), policy, filter.noise());
    }
    if (policy.needsScales()) {
      restore(parts.require(Part.ROBUST_WEIGHTS), layout, filter);
    }
    StoredStartUp startUp = parts.get(Part.START_UP);
    regression.startUp = startUp == null ? null : restore(startUp, policy, layout);
  }

  private static void restore(
      StoredTuning stored,
      KalmanFilter main,
      CoefficientLayout layout,
      RecursiveMaximumLikelihood tuner) {
    tuner.grow(layout);
    copy(stored.values(), tuner.values);
    copy(stored.references(), tuner.references);
    PerturbedFilters filters = tuner.filters();
    filters.freeParameters = tuner.freeParameters;
    filters.firstFollowed = stored.firstPerturbed();
    filters.filter = main;
    main.use(tuner.freeParameters.dynamics(tuner.values, tuner.references));
    for (int i = 0; i < stored.perturbed().size(); i++) {
      filters.perturbedFilters.add(
          FilterMapper.restore(
              stored.perturbed().get(i),
              filters.perturbedDynamics(i, tuner.values, tuner.references)));
    }
    tuner.scoring = new FisherScoring(stored.perturbed().size());
    copy(stored.score(), tuner.scoring.score);
    copy(stored.information(), tuner.scoring.information);
    copy(stored.meanSlopes(), tuner.scoring.meanSlopes);
    tuner.rows = stored.rows();
    tuner.rowsInBlock = stored.rowsInBlock();
  }

  private static void restore(StoredNoise stored, LearningPolicy policy, NoiseVariance noise) {
    if (policy.guessesNoise()) {
      noise.inFilter = stored.guess();
    }
    noise.rows = stored.rows();
    noise.longRun = stored.longRun();
    noise.recent = stored.recent();
    copy(stored.clustering(), noise.clustering);
  }

  private static void restore(
      StoredRobustWeights stored, CoefficientLayout layout, AdaptiveFilter filter) {
    RegressorScales scales = filter.scales();
    scales.growTo(layout.size());
    copy(stored.meanSquares(), scales.meanSquares);
    copy(stored.counts(), scales.counts);
    copy(stored.extremeRuns(), scales.extremeRuns);
    filter.robustWeight.run = stored.outlierRun();
    filter.robustWeight.rate = stored.outlierRate();
  }

  private static StartUpBuffer restore(
      StoredStartUp stored, LearningPolicy policy, CoefficientLayout layout) {
    StartUpBuffer startUp = new StartUpBuffer(policy);
    startUp.predicted = stored.predicted();
    for (StoredStartUp.Row row : stored.rows()) {
      startUp.rows.add(
          new RegressionRow(
              layout, new Position(row.step(), 0), 0, row.regressors(), true, row.response()));
    }
    return startUp;
  }

  public static void restoreLogLikelihood(StoredRegression stored, OnlineRegression regression) {
    regression.logLikelihood = stored.logLikelihood();
  }

  private static StoredTuning toStored(RecursiveMaximumLikelihood tuner) {
    List<StoredKalmanFilter> perturbed = new ArrayList<>();
    tuner
        .filters()
        .perturbedFilters
        .forEach(filter -> perturbed.add(FilterMapper.toStored(filter)));
    return new StoredTuning(
        tuner.values,
        tuner.references,
        tuner.filters().firstFollowed,
        perturbed,
        tuner.scoring.score,
        tuner.scoring.information,
        tuner.scoring.meanSlopes,
        tuner.rows,
        tuner.rowsInBlock);
  }
}
