package dev.betastream.estimation.learning;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.family.Family;
import dev.betastream.estimation.family.Posterior;
import dev.betastream.estimation.forecast.ForecastBasis;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.Moments;
import dev.betastream.kalman.Projection;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Takes one row through the filter, and through the learning of the noise and the dynamics. */
public final class AdaptiveFilter {
  /** A row with less weight than this is left out, so that an absurd value leaves no trace. */
  static final double NEGLIGIBLE = 1e-3;

  /** Beyond this many standard deviations, a learnt noise is taken to be larger for the row. */
  private static final double HEAVY_TAIL = 2;

  /** The most drift variance that is learnt in a family. More would multiply a forecast's mean. */
  private static final double GREATEST_LINK_DRIFT = 0.04;

  private final LearningPolicy policy;
  private final RegressorMoments moments = new RegressorMoments();
  final RecursiveMaximumLikelihood tuner = new RecursiveMaximumLikelihood();
  final RobustWeight robustWeight = new RobustWeight();
  private final NoiseVariance noise;
  final Dispersion dispersion;
  final RowPredictor predictor;

  /** A filter that has seen nothing; the guess serves only if the policy needs one. */
  AdaptiveFilter(LearningPolicy policy, double noiseGuess) {
    this.policy = policy;
    noise = new NoiseVariance(policy, noiseGuess);
    dispersion = new Dispersion(policy.law().dispersion());
    predictor = new RowPredictor(policy, tuner.filters(), moments, noise, dispersion);
  }

  /** Zero in a family that has none. */
  public double dispersion() {
    return dispersion.value;
  }

  public KalmanFilter filter() {
    return tuner.filters().filter();
  }

  public NoiseVariance noise() {
    return noise;
  }

  public RegressorMoments moments() {
    return moments;
  }

  public Moments coefficients() {
    return filter().coefficients().scaled(noise.unit());
  }

  /** The future, with room for the responses of so many steps. */
  public ForecastBasis forecastBasis(int responses) {
    return noise.forecastBasis(
        new Projection(filter(), responses),
        moments,
        filter().dynamics().whiteShare(),
        dispersion.value);
  }

  /**
   * Takes in a row.
   *
   * @param changeSuspected whether a run of outliers is being judged elsewhere, and should stay
   *     damped
   */
  Innovation step(RegressionRow row, boolean changeSuspected) {
    moments.growTo(row.layout.size());
    tuner.useNoise(noise.inFilter());
    tuner.reach(row);
    Innovation innovation = predictor.expect(row);
    if (!row.isUsable()) {
      return innovation;
    }
    int wrong =
        policy.damps() && robustWeight.leftOut < RobustWeight.LONGEST_RUN - 1
            ? predictor.wrongRegressor(row, innovation)
            : -1;
    robustWeight.leftOut = wrong < 0 ? 0 : robustWeight.leftOut + 1;
    if (wrong >= 0) {
      innovation.extremeRegressor = wrong;
      innovation.weight = 0;
      return innovation;
    }
    if (!row.layout.family().isGaussian()) {
      learnFamily(row, innovation, changeSuspected);
    } else if (Double.isNaN(innovation.predicted)) {
      update(row, predictor.whiteNoise(row));
      noise.weigh(row.weight);
    } else {
      learn(row, innovation, changeSuspected);
      noise.weigh(row.weight);
    }
    if (policy.needsScales()) {
      moments.take(row.regressors);
    }
    if (policy.tunes()) {
      tuner.follow(row.layout, moments, driftUnit());
    }
    return innovation;
  }

  /**
   * What drift is measured in. Rows that tell little do not make a rate likelier to move by large
   * factors.
   */
  private double driftUnit() {
    return policy.law().isGaussian() ? noise.average() : Math.min(1, noise.average());
  }

  /** Steps the tuning if that is due. It is put off while a jump is suspected. */
  public void retune() {
    if (tuner.isDue()) {
      noise.rescale(
          1
              / tuner.step(
                  policy.law().isGaussian()
                      ? Double.POSITIVE_INFINITY
                      : GREATEST_LINK_DRIFT / driftUnit()));
    }
  }

  /** Follows a change that was found at the row just taken. */
  public void adapt(StructuralChange change, Innovation innovation) {
    if (!policy.leastSquares()) {
      // A jump casts doubt on the noise too, so it is learnt again quickly.
      noise.restart(
          change.noiseAfter() * noise.meanWeight,
          change.noiseAfter() == change.noiseBefore()
              ? Math.min(StartUpBuffer.LENGTH, noise.rows())
              : change.rows());
    }
    if (change.noiseAfter() != change.noiseBefore()) {
      dispersion.doubt();
    }
    StructuralChange.Jump jump = change.jump();
    if (jump != null) {
      double[] amounts = filter().values();
      Arrays.setAll(
          amounts,
          i ->
              Double.isNaN(jump.after()[i] - amounts[i])
                  ? jump.remaining()[i]
                  : jump.after()[i] - amounts[i]);
      tuner.filters().forEach(filter -> filter.shift(amounts));
      jump.doubts().forEach(direction -> widen(direction, 1, innovation));
    }
    tuner.scoring.forgetScore();
    robustWeight.reset();
  }

  public void restoreDrift(int coefficient) {
    tuner.restoreDrift(coefficient);
  }

  void resume(KalmanFilter filter, CoefficientLayout layout) {
    moments.growTo(layout.size());
    tuner.noise = noise.inFilter();
    tuner.resume(filter, layout);
  }

  /** Gives a filter that has just resumed the regressors' sizes and the drifts of another run. */
  void seed(CoefficientLayout layout, List<Experience> known) {
    if (policy.needsScales() && known.stream().anyMatch(each -> !Double.isNaN(each.mean()))) {
      moments.seed(known);
    }
    if (policy.tunes() && moments.rows > 0) {
      tuner.follow(layout, moments, driftUnit());
      tuner.seed(i -> known.get(i).drift() / noise.unit());
    }
  }

  List<Experience> experience(CoefficientLayout layout) {
    Map<String, Double> drifts = new HashMap<>();
    ResultRecords.dynamics(layout, filter().dynamics(), noise.unit())
        .forEach(
            drift ->
                drifts.put(
                    drift.getName(), Objects.requireNonNullElse(drift.getVariance(), Double.NaN)));
    return IntStream.range(0, layout.size())
        .mapToObj(
            i ->
                moments.rows == 0
                    ? Experience.NONE
                    : new Experience(
                        moments.mean(i),
                        moments.spread(i),
                        drifts.getOrDefault(layout.name(i), Double.NaN)))
        .toList();
  }

  /**
   * See {@link KalmanFilter#turnAbout}. The value is also the first guess at the regressor's mean.
   */
  public void turnAbout(int intercept, int coefficient, double value) {
    tuner.filters().forEach(filter -> filter.turnAbout(intercept, coefficient, value));
    moments.means[coefficient] = value;
  }

  private void learn(RegressionRow row, Innovation innovation, boolean changeSuspected) {
    double error = row.response - innovation.predicted;
    double excess = policy.damps() ? predictor.excess(row, innovation) : Double.NaN;
    if (Math.abs(excess) > 1 && !policy.isGiven() && blameRareRegressor(row, error, innovation)) {
      update(row, predictor.whiteNoise(row) * innovation.learntFactor);
      return;
    }
    innovation.error = error;
    innovation.score = error / predictor.outlierScale(innovation, noise.observedUnit());
    weigh(excess, changeSuspected, innovation);
    double rowNoise = predictor.whiteNoise(row) * innovation.learntFactor;
    double spread = Math.sqrt(innovation.filterVariance * noise.unit());
    boolean isNoisy = spread > innovation.rounding;
    if (innovation.weight == 1 && isNoisy && policy.tunes()) {
      tuner.score(row.regressors, error / spread, spread, rowNoise, policy.learnsNoise());
    }
    if (policy.shapesNoise() && isNoisy && row.regressors.length > 1) {
      noise.profile.learn(
          moments,
          row.regressors,
          innovation.predicted,
          error
              * error
              / noise.unit()
              / (innovation.filterVariance - rowNoise + predictor.whiteNoise(row)));
    }
    if (policy.shapesNoise()) {
      noise.resolution.take(row.observed, error, isNoisy ? Math.sqrt(noise.variance()) : 0);
    }
    if (innovation.weight > NEGLIGIBLE) {
      // A response with ties is often skewed, and would have its level pulled towards the ties.
      boolean isTailed =
          policy.learnsNoise()
              && !noise.resolution.hasJustTied()
              && !Double.isNaN(excess)
              && (changeSuspected || !robustWeight.isOverwhelmed());
      double tail = isTailed ? tailFactor(excess * RobustWeight.LIMIT) : 1;
      double heavier = innovation.averageNoise * innovation.rowFactor * (tail - 1);
      update(row, rowNoise + heavier + innovation.filterVariance * (1 / innovation.weight - 1));
      double damped = innovation.weight * error;
      noise.learn(damped * damped / innovation.filterVariance);
    }
  }

  private void weigh(double excess, boolean changeSuspected, Innovation innovation) {
    if (!Double.isNaN(excess)) {
      innovation.weight = robustWeight.weigh(excess, changeSuspected);
      innovation.isFirstOutlier = innovation.weight < 1 && robustWeight.run == 1;
    }
    if (innovation.isFirstOutlier && !policy.isGiven()) {
      innovation.dampedResponse =
          innovation.mean + innovation.weight * innovation.error * innovation.slope;
    }
  }

  /** The filters take the Gaussian reading that stands for the row. */
  private void learnFamily(RegressionRow row, Innovation innovation, boolean changeSuspected) {
    Posterior posterior = innovation.posterior;
    double excess = policy.damps() ? predictor.excess(row, innovation) : Double.NaN;
    if (posterior == null
        || (Math.abs(excess) > 1
            && !policy.isGiven()
            && blameRareRegressor(
                row, row.alone(dispersion.value).value() - innovation.predicted, innovation))) {
      Family.Reading alone = row.alone(dispersion.value);
      update(row, alone.value(), alone.variance());
      noise.weigh(1 / alone.variance());
      return;
    }
    innovation.error = (row.response - innovation.mean) / innovation.slope;
    innovation.score = predictor.surprise(posterior);
    weigh(excess, changeSuspected, innovation);
    double value = posterior.reading.value() - row.offset;
    double rowNoise = posterior.reading.variance();
    double variance = innovation.predictedVariance + rowNoise;
    if (innovation.weight == 1 && policy.tunes()) {
      filter().predict(row.regressors);
      tuner.score(
          row.regressors,
          (value - innovation.predicted) / Math.sqrt(variance),
          Math.sqrt(variance),
          rowNoise,
          false);
    }
    if (innovation.weight > NEGLIGIBLE) {
      update(row, value, rowNoise + variance * (1 / innovation.weight - 1));
      double damped =
          Math.min(
              Math.abs(innovation.weight * innovation.error) / Math.sqrt(innovation.filterVariance),
              RobustWeight.LIMIT * Math.sqrt(predictor.overdispersion()));
      noise.learn(damped * damped);
      noise.weigh(1 / (innovation.averageNoise * innovation.rowFactor));
    }
    dispersion.learn(posterior);
  }

  /**
   * By how much an error of so many standard deviations says that its row is noisier, as under
   * Student's t (Meinhold and Singpurwalla 1989). It says so sooner where volatility clusters.
   */
  private double tailFactor(double score) {
    return Math.max(1, score * score * (1 / (HEAVY_TAIL * HEAVY_TAIL) + noise.lean()));
  }

  /**
   * If a rare regressor is active, as on a second holiday, widens its coefficient to fit the error.
   */
  private boolean blameRareRegressor(RegressionRow row, double error, Innovation innovation) {
    for (int i = 0; moments.rows >= StartUpBuffer.LENGTH && i < row.regressors.length; i++) {
      if (moments.isRare(i, row.regressors[i]) && !row.layout.echoesResponse(i)) {
        // The usual rows, which are at zero or near the mean, keep their prediction.
        int intercept = row.layout.intercept();
        double pivot =
            intercept >= 0 && Math.abs(moments.mean(i)) > moments.spread(i) ? moments.mean(i) : 0;
        double[] direction = new double[row.regressors.length];
        direction[i] = 1;
        if (pivot != 0) {
          direction[intercept] = -pivot;
        }
        double needed = error / (row.regressors[i] - moments.mean(i));
        widen(direction, needed * needed, innovation);
        return true;
      }
    }
    return false;
  }

  private void widen(double[] direction, double variance, Innovation innovation) {
    double inFilter = variance / predictor.unitAbove(innovation);
    tuner.filters().forEach(filter -> filter.widen(direction, inFilter));
  }

  private void update(RegressionRow row, double noiseVariance) {
    update(row, row.response, noiseVariance);
  }

  private void update(RegressionRow row, double value, double noiseVariance) {
    tuner.filters().update(row.regressors, value, noiseVariance);
  }
}
