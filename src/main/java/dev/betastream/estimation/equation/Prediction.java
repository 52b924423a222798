package dev.betastream.estimation.equation;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.component.LinearPredictor;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.observation.Censoring;
import dev.betastream.estimation.observation.Evidence;
import dev.betastream.estimation.observation.Likelihood;
import dev.betastream.estimation.observation.ObservationModel;
import dev.betastream.estimation.observation.Predictive;
import dev.betastream.estimation.observation.Reading;
import org.jspecify.annotations.Nullable;

/** What an equation expects of one row, before it has learnt from it. NaN marks the unknown. */
public final class Prediction {
  /**
   * With more variance than this, in units of the link, matching moments can leave a filter far off
   * and sure of itself.
   */
  private static final double VAGUEST = 10;

  /** The row as it came. */
  public final RegressionRow given;

  /**
   * The row as the coefficients see it, with all other components in its regressors, offset and
   * weight. A censored response is as expected.
   */
  public final RegressionRow row;

  /** The regressors times the coefficients, with any autocorrelated noise. */
  public final double fitted;

  /** The variance of that, in the filter's units. */
  public final double fittedVariance;

  // By how much the components, and the noise's own profile, make this row noisier than usual.
  public final double noiseFactor;
  public final double profileFactor;

  /** The factor from the filter's variances to those that are published. */
  public final double unit;

  /** What the other components have multiplied the level by. */
  public final double levelFactor;

  /** The observation model's, for this row. */
  public final double scale;

  private final @Nullable Censoring censoring;
  private final ObservationModel observation;
  private final @Nullable Predictive response;
  private @Nullable Evidence evidence;

  Prediction(
      RegressionRow given,
      RegressionRow scaled,
      LinearPredictor sum,
      double scale,
      double profileFactor,
      double unit) {
    this.given = given;
    this.scale = scale;
    this.profileFactor = profileFactor;
    this.unit = unit;
    observation = given.layout.observation();
    noiseFactor = sum.noiseFactor();
    levelFactor = sum.levelFactor();
    RegressionRow seen =
        sum.offset() == given.offset && noiseFactor == 1
            ? scaled
            : scaled.with(sum.offset(), given.weight / noiseFactor);
    fitted = seen.complete ? sum.fitted() : Double.NaN;
    fittedVariance = seen.complete ? sum.variance() : Double.NaN;
    response =
        fittedVariance <= VAGUEST * observation.linkUnit()
            ? observation.predict(fitted + seen.offset, fittedVariance, seen.weight, scale)
            : null;
    censoring =
        seen.isCensored && seen.isUsable() && variance() > 0
            ? Censoring.of(seen.observed, mean(), variance())
            : null;
    double most = observation.hasTrials() ? seen.weight : Double.POSITIVE_INFINITY;
    row = censoring == null ? seen : seen.uncensored(Math.min(most, censoring.expected()));
  }

  /** The share of the prediction's variance that censoring leaves unknown. */
  public double unseenShare() {
    return censoring == null ? 0 : 1 - censoring.information();
  }

  /**
   * How much the row tells of the usual noise. One that is expected to be quiet may have none at
   * all, as a closed shop has.
   */
  public double noiseShare() {
    return Math.min(1, profileFactor * noiseFactor);
  }

  /** Whether the rows so far say enough to predict this one. */
  public boolean isMade() {
    return response != null;
  }

  /** Whether the row has both a prediction and a response. */
  public boolean isWeighable() {
    return isMade() && row.isUsable();
  }

  /** Of a prediction that {@link #isMade}, in the filter's units. */
  public Predictive response() {
    return requireNonNull(response);
  }

  public double mean() {
    return response == null ? Double.NaN : response.mean();
  }

  /** Of the response, as published. */
  public double variance() {
    return response == null ? Double.NaN : response.variance() * unit;
  }

  /** On the scale of the link. */
  public double error() {
    return isWeighable() ? (row.observed - mean()) / response().slope() : Double.NaN;
  }

  /** The variance of {@link #error}, in the filter's units. */
  public double linkVariance() {
    return response == null
        ? Double.NaN
        : response.variance() / response.slope() / response.slope();
  }

  /** Of a row that has a response and a fitted value. */
  public Evidence evidence() {
    if (evidence == null) {
      evidence =
          observation.observe(row.observed, fitted + row.offset, fittedVariance, row.weight, scale);
      evidence =
          censoring == null
              ? evidence
              : censoring.of(evidence, fitted + row.offset, fittedVariance);
    }
    return evidence;
  }

  /** What the textbook filter takes of a usable row. */
  public Reading reading() {
    return isMade() ? evidence().reading().less(row.offset) : alone();
  }

  public Reading alone() {
    return row.alone(scale);
  }

  /** The weight of a reading with this variance. For a Gaussian row it is the row's own. */
  public double weightOf(double variance) {
    return observation.unitVariance(scale) / variance;
  }

  /** A row that is too vague to publish counts too, or else the vaguest model would fit best. */
  public void addTo(Likelihood likelihood) {
    if (row.isUsable() && !Double.isNaN(fitted)) {
      evidence().addTo(likelihood);
    }
  }
}
