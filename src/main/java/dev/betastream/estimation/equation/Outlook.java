package dev.betastream.estimation.equation;

import dev.betastream.estimation.component.LinearPredictor;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.observation.ObservationModel;
import dev.betastream.estimation.observation.Predictive;
import dev.betastream.estimation.observation.StudentT;
import dev.betastream.kalman.Moments;
import dev.betastream.kalman.Projection;
import java.util.Arrays;

/**
 * An equation run ahead of its last row, learning nothing. For each step the caller calls {@link
 * #advance}, and then {@link #respond}, or {@link #expect} if it follows the errors itself.
 */
public final class Outlook {
  private final Equation equation;
  private final Projection projection;
  private final double unit;

  // By step: the response's slope in the linear predictor, the factor that turns the projection's
  // deviation into the response's, and the response's variance.
  private final double[] slopes;
  private final double[] scales;
  private final double[] variances;
  private int ahead;

  Outlook(Equation equation, int responses) {
    this.equation = equation;
    projection = new Projection(equation.filter(), responses);
    unit = equation.noise.unit() * equation.noise.caution();
    slopes = new double[responses];
    scales = new double[responses];
    variances = new double[responses];
  }

  /** Moves one step on, and returns the coefficients there. */
  public Moments advance() {
    ahead++;
    return projection.advance().scaled(unit);
  }

  /** What the regressors and the offset of a row of this step add up to. */
  public double linear(RegressionRow row) {
    return projection.expected(row.regressors) + row.offset;
  }

  /** Predicts a row of this step as if its regressors were known. */
  public Step expect(RegressionRow row) {
    return new Step(row);
  }

  /**
   * Adds this step's response.
   *
   * @param feedback by how much its linear predictor moves with each earlier response
   */
  public Predictive respond(RegressionRow row, double[] feedback) {
    int now = ahead - 1;
    Step step = expect(row);
    double[] onLink = new double[now];
    Arrays.setAll(
        onLink, earlier -> feedback[earlier] == 0 ? 0 : feedback[earlier] * slopes[earlier]);
    projection.respond(row.regressors, onLink, step.noise);
    double ofFilter = projection.variance(now) * unit;
    double variance = step.sum.errorVariance(ofFilter);
    Predictive response = step.response(variance);
    slopes[now] = response.slope();
    scales[now] = response.slope() * (variance == ofFilter ? 1 : Math.sqrt(variance / ofFilter));
    variances[now] = Double.isNaN(response.mean()) ? Double.NaN : response.variance();
    return response;
  }

  /** Roughly the standard deviation of an earlier response; zero while the noise is unknown. */
  public double spread(int step) {
    return Double.isNaN(unit) ? 0 : slopes[step] * Math.sqrt(projection.variance(step) * unit);
  }

  /** Of the responses, row after row: by the delta method, with their own variances. */
  public double[] covariance() {
    double[] covariance = projection.covariance(unit);
    for (int i = 0; i < ahead; i++) {
      for (int j = 0; j < ahead; j++) {
        covariance[i * ahead + j] *= scales[i] * scales[j];
      }
      covariance[i * (ahead + 1)] = variances[i];
    }
    return covariance;
  }

  /** An interval's reach in standard deviations, for a normal quantile. */
  public double reach(double normal) {
    Noise noise = equation.noise;
    return Double.isInfinite(noise.degrees())
        ? normal
        : StudentT.like(normal).quantile(noise.degrees()) / Math.sqrt(noise.caution());
  }

  /** One row of a step ahead. Its variances are on the scale of the link, in the data's units. */
  public final class Step {
    private final ObservationModel observation;
    private final LinearPredictor sum;
    private final double eta;
    private final double variance;
    private final double weight;
    private final double scale;
    private final double noise;

    private Step(RegressionRow row) {
      observation = row.layout.observation();
      sum =
          new LinearPredictor(
              ahead, () -> projection.expected(equation.coefficients.usualRegressors(row.layout)));
      // The projection stands for the first component.
      for (int i = 1; i < equation.components.length; i++) {
        equation.components[i].addTo(sum, row);
      }
      double fitted = projection.expected(row.regressors);
      eta = fitted + sum.offset();
      variance = projection.expectedVariance();
      weight = row.weight / sum.noiseFactor();
      scale = equation.whiteScale() * equation.noise.factor(row.regressors, fitted);
      noise = observation.noise(eta, weight, scale);
    }

    /** What the filter's states leave uncertain, with any autocorrelated noise. */
    public double fittedVariance() {
      return variance * unit;
    }

    /** The variance of the noise that is new in this step. */
    public double shockVariance() {
      return noise / equation.filter().dynamics().whiteShare() * unit;
    }

    /** The response, if its whole error has this variance. */
    public Predictive response(double errorVariance) {
      return observation.forecast(eta, fittedVariance(), errorVariance, weight, scale);
    }
  }
}
