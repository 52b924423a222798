package dev.betastream.batch;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.family.Family;
import dev.betastream.estimation.family.Posterior;
import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.KalmanFilter;
import java.util.List;
import java.util.function.Function;

/**
 * One run of the textbook filter over rows. Its log likelihood is the prediction error
 * decomposition, −½ Σ (log 2π f + v² / f), over the rows that have a prediction error v with
 * variance f.
 */
public final class FilterPass {
  private static final double LOG_TWO_PI = StrictMath.log(2 * Math.PI);

  private final Function<CoefficientLayout, Dynamics> dynamics;
  private final double noise;
  private KalmanFilter filter = KalmanFilter.start(Dynamics.NONE);
  private int predictedRows;
  private double squares;

  // The product of the variances is kept as a mantissa and an exponent, to spare a log per row.
  private double mantissa = 1;
  private long exponent;

  private double predicted = Double.NaN;
  private double variance = Double.NaN;

  /** A family's log likelihood. */
  private double logDensities;

  private int familyRows;

  private Family.Reading reading = new Family.Reading(Double.NaN, Double.NaN);

  /** In a family, the noise is the dispersion. */
  public FilterPass(Function<CoefficientLayout, Dynamics> dynamics, double noise) {
    this.dynamics = dynamics;
    this.noise = noise;
  }

  public FilterPass through(List<RegressionRow> rows) {
    rows.forEach(this::take);
    return this;
  }

  public void take(RegressionRow row) {
    if (row.elapsed > 0) {
      filter.advance(row.elapsed);
    }
    if (row.layout.size() > filter.dynamics().coefficients()) {
      filter = filter.extendedTo(dynamics.apply(row.layout));
    }
    boolean predicts = row.complete && filter.predict(row.regressors);
    if (!row.layout.family().isGaussian()) {
      takeInFamily(row, predicts);
      return;
    }
    reading = new Family.Reading(row.response, noise * filter.dynamics().whiteShare() / row.weight);
    predicted = predicts ? filter.predicted() + row.offset : Double.NaN;
    variance = predicts ? filter.predictedVariance() + reading.variance() : Double.NaN;
    if (!row.isUsable()) {
      return;
    }
    if (predicts) {
      double error = row.response - filter.predicted();
      predictedRows++;
      squares += error * error / variance;
      mantissa *= variance;
      if (mantissa > 1e30 || mantissa < 1e-30) {
        int power = Math.getExponent(mantissa);
        exponent += power;
        mantissa = Math.scalb(mantissa, -power);
      }
    }
    filter.update(row.regressors, row.response, reading.variance());
  }

  private void takeInFamily(RegressionRow row, boolean predicts) {
    Family family = row.layout.family();
    double eta = filter.predicted() + row.offset;
    boolean isVague = !predicts || filter.predictedVariance() > Posterior.VAGUEST;
    Family.Predictive response =
        !isVague ? family.predict(eta, filter.predictedVariance(), row.weight, noise) : null;
    predicted = response == null ? Double.NaN : response.mean();
    variance = response == null ? Double.NaN : response.variance();
    if (!row.isUsable()) {
      return;
    }
    if (predicts) {
      Posterior posterior =
          new Posterior(family, row.response, row.weight, noise, eta, filter.predictedVariance());
      reading =
          new Family.Reading(posterior.reading.value() - row.offset, posterior.reading.variance());
      logDensities += posterior.logDensity;
      familyRows++;
    }
    // A vague row still counts in the likelihood, or else the vaguest model would fit best.
    reading = isVague ? row.alone(noise) : reading;
    filter.update(row.regressors, reading.value(), reading.variance());
  }

  /** The Gaussian reading that the filter took for the last row, if that was usable. */
  public Family.Reading reading() {
    return reading;
  }

  public KalmanFilter filter() {
    return filter;
  }

  /** The last row's prediction, or NaN. */
  public double predicted() {
    return predicted;
  }

  public double variance() {
    return variance;
  }

  /** The rows that had both a prediction and a response. */
  public int predictedRows() {
    return predictedRows + familyRows;
  }

  /** The sum of their squared standardised errors. */
  public double squares() {
    return squares;
  }

  /** The log likelihood if every variance were multiplied by a scale. */
  public double logLikelihood(double scale) {
    double logs = StrictMath.log(mantissa) + (double) exponent * StrictMath.log(2);
    return logDensities
        - (predictedRows * (LOG_TWO_PI + StrictMath.log(scale)) + logs + squares / scale) / 2;
  }
}
