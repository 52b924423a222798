package dev.betastream.estimation.observation;

import dev.betastream.model.dynamics.ResponseLaw;
import org.jspecify.annotations.Nullable;

/** A normal response with mean η and variance d / n. */
final class Gaussian implements ObservationModel {
  @Override
  public String name() {
    return ResponseLaw.GAUSSIAN.family();
  }

  @Override
  public String link() {
    return "identity";
  }

  @Override
  public double linkUnit() {
    return Double.POSITIVE_INFINITY;
  }

  @Override
  public boolean hasNoiseVariance() {
    return true;
  }

  @Override
  public @Nullable String fault(double y, double n) {
    return null;
  }

  @Override
  public double mean(double eta, double n) {
    return eta;
  }

  @Override
  public double eta(double mean, double n) {
    return mean;
  }

  @Override
  public double noise(double eta, double n, double d) {
    return d / n;
  }

  @Override
  public double unitVariance(double d) {
    return d;
  }

  @Override
  public Predictive predict(double f, double q, double n, double d) {
    return new Normal(f, q + d / n, d / n);
  }

  @Override
  public Predictive forecast(double f, double q, double errorVariance, double n, double d) {
    return new Normal(f, errorVariance, d / n);
  }

  @Override
  public Predictive withMoments(double mean, double variance, double n, double d) {
    return new Normal(mean, variance, d / n);
  }

  @Override
  public Evidence observe(double y, double f, double q, double n, double d) {
    return new NormalError(alone(y, n, d), y - f, q + d / n);
  }

  @Override
  public Reading alone(double y, double n, double d) {
    return new Reading(y, d / n);
  }

  @Override
  public double asLag(double y, double variance, double n) {
    return y;
  }

  @Override
  public double lagSlope(double mean, double n) {
    return 1;
  }

  private record Normal(double mean, double variance, double noise) implements Predictive {
    @Override
    public double quantile(double p, double z) {
      return mean + z * Math.sqrt(variance);
    }

    @Override
    public double slope() {
      return 1;
    }

    @Override
    public double onLink(double error) {
      return error;
    }
  }

  private record NormalError(Reading reading, double error, double variance) implements Evidence {
    @Override
    public double surprise() {
      return error / Math.sqrt(variance);
    }

    @Override
    public double logDensity(double weight, double unit) {
      double widened = variance * unit / weight;
      return -(Likelihood.LOG_TWO_PI + StrictMath.log(widened) + error * error / widened) / 2;
    }

    @Override
    public double dispersionScore() {
      return 0;
    }

    @Override
    public void addTo(Likelihood likelihood) {
      likelihood.addNormal(error, variance);
    }
  }
}
