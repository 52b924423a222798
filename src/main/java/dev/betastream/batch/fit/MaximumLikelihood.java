package dev.betastream.batch.fit;

import dev.betastream.batch.FittedParameters;
import dev.betastream.batch.Sample;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.records.Drift;
import dev.betastream.records.FittedDrift;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PrimitiveIterator;
import org.jspecify.annotations.Nullable;

/** Fits whatever a series' parameters leave to auto, and says how well the data determine it. */
final class MaximumLikelihood {
  /** A loss of log likelihood that means nothing. */
  private static final double NO_LOSS = 1e-3;

  private MaximumLikelihood() {}

  static Fit fit(Sample sample) {
    LikelihoodSurface likelihood = new LikelihoodSurface(sample);
    int rows = likelihood.start().likelihood(sample).rows();
    if (rows == 0 && likelihood.estimated() > 0) {
      return new Fit(sample, Fit.Method.ML, null, 0);
    }
    double[] maximum = MultiStartSearch.of(likelihood);
    FittedParameters parameters = likelihood.at(maximum);
    Fit fit = new Fit(sample, Fit.Method.ML, parameters, likelihood.estimated());
    ObservedInformation information = new ObservedInformation(likelihood, maximum);
    addStandardErrors(fit, parameters, information, likelihood.isProfiled() ? 2.0 / rows : 0);

    double[] quieter = likelihood.withoutNoise(maximum);
    boolean exact =
        Double.isNaN(sample.parameters().noise())
            && parameters.noise < 100 * LikelihoodSurface.ROUNDING * sample.responseSquare();
    boolean hasNoise = sample.layout().observation().hasNoiseVariance();
    boolean noiseless =
        exact
            || (hasNoise
                && !Arrays.equals(quieter, maximum)
                && likelihood.logLikelihood(quieter) > likelihood.logLikelihood(maximum) - NO_LOSS);
    if (!hasNoise) {
      fit.report().setNoiseStdError(null);
    }
    if (noiseless) {
      fit.report().setNoiseStdError(null);
      fit.warn(
          "The noise variance is at zero: "
              + (exact ? "the formula fits exactly" : "drift alone explains the errors")
              + ". A tiny value stands in for it.");
    }
    for (int i = 0; i < likelihood.freeParameters.size(); i++) {
      if (likelihood.isVariance(i) && maximum[i] == 0) {
        fit.warn(
            "The variance of "
                + nameOf(sample, i)
                + " is at zero: the data show no drift in it, and dynamics: constant would do.");
      }
    }
    List<String> vague =
        information
            .vague()
            .filter(
                i ->
                    i < likelihood.freeParameters.size()
                        && !(noiseless && likelihood.isVariance(i)))
            .mapToObj(i -> describe(sample, i))
            .distinct()
            .toList();
    if (!vague.isEmpty()) {
      fit.warn(
          "The likelihood is nearly flat in "
              + String.join(", ", vague)
              + ": very different values fit almost as well.");
    }
    return fit;
  }

  /** A profiled scale adds its own relative variance to the noise and to every variance. */
  private static void addStandardErrors(
      Fit fit, FittedParameters parameters, ObservedInformation information, double scaleVariance) {
    CoefficientLayout layout = fit.sample.layout();
    PrimitiveIterator.OfDouble variances =
        Arrays.stream(information.variances(point -> numbers(layout, point))).iterator();
    fit.report().setNoiseStdError(error(variances.nextDouble(), parameters.noise, scaleVariance));
    for (FittedDrift drift : fit.report().getDynamics()) {
      drift.setVarianceStdError(error(variances.nextDouble(), drift.getVariance(), scaleVariance));
      drift.getArStdErrors().replaceAll(none -> error(variances.nextDouble(), 0, 0));
      drift.getMaStdErrors().replaceAll(none -> error(variances.nextDouble(), 0, 0));
    }
  }

  private static double[] numbers(CoefficientLayout layout, FittedParameters parameters) {
    List<Double> numbers = new ArrayList<>(List.of(parameters.noise));
    for (Drift drift : ResultRecords.dynamics(layout, parameters.dynamics(layout), 1)) {
      numbers.add(drift.getVariance());
      numbers.addAll(drift.getAr());
      numbers.addAll(drift.getMa());
    }
    return numbers.stream().mapToDouble(Double::doubleValue).toArray();
  }

  private static @Nullable Double error(double variance, double value, double scaleVariance) {
    double total = variance + scaleVariance * value * value;
    return total > 0 ? ResultRecords.known(Math.sqrt(total)) : null;
  }

  private static String describe(Sample sample, int unknown) {
    if (sample.layout().freeParameters().get(unknown).coefficient() < 0) {
      return "the autocorrelation";
    }
    String what =
        switch (sample.layout().freeParameters().get(unknown).role()) {
          case VARIANCE -> "the variance of ";
          case AR -> "phi of ";
          case MA -> "theta of ";
          case CROSS_LAG -> "the lags of other coefficients in ";
          case CORRELATION -> "the correlations in the block of ";
        };
    return what + nameOf(sample, unknown);
  }

  private static String nameOf(Sample sample, int unknown) {
    return sample.layout().name(sample.layout().freeParameters().get(unknown).coefficient());
  }
}
