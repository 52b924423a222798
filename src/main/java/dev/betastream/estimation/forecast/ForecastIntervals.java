package dev.betastream.estimation.forecast;

import dev.betastream.estimation.observation.Distribution;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.model.Model;
import dev.betastream.model.formula.Expression.Inputs;
import dev.betastream.model.formula.Response;
import dev.betastream.model.time.Position;
import dev.betastream.records.Forecast;
import dev.betastream.records.Horizon;
import dev.betastream.records.Original;
import java.util.List;
import org.hipparchus.distribution.continuous.NormalDistribution;

/**
 * Makes a forecast's entries. The bounds are quantiles on the formula's scale, and are then turned
 * back into the user's units.
 */
public final class ForecastIntervals {
  private final Model model;
  private final double quantile;

  public ForecastIntervals(Model model) {
    this.model = model;
    quantile =
        new NormalDistribution().inverseCumulativeProbability((1 + model.forecast().level()) / 2);
  }

  /** The normal quantile of the model's level. */
  public double quantile() {
    return quantile;
  }

  /** A forecast with its origin; the caller adds what its kind has. */
  public Forecast forecast(String series, Position origin, List<Horizon> horizons) {
    Forecast forecast = new Forecast();
    forecast.setModel(model.name());
    forecast.setSeries(series);
    forecast.setTime(model.time().instantOf(origin.slot()));
    forecast.setIndex(model.time().indexOf(origin.slot()));
    forecast.setStep(origin.step());
    forecast.setHorizons(horizons);
    return forecast;
  }

  /** One entry, whose bounds are as far out as so many standard deviations of a normal. */
  public Horizon horizon(int ahead, Inputs step, Distribution forecast, double deviations) {
    double level = model.forecast().level();
    double mean = forecast.mean();
    double lower = forecast.quantile((1 - level) / 2, -deviations);
    double upper = forecast.quantile((1 + level) / 2, deviations);
    Horizon horizon = new Horizon();
    horizon.setAhead(ahead);
    horizon.setAssumed(List.of());
    if (step.isDated()) {
      horizon.setTime(model.time().instantOf(step.slot()));
      horizon.setIndex(model.time().indexOf(step.slot()));
    }
    horizon.setMean(ResultRecords.known(mean));
    horizon.setVariance(Double.isNaN(mean) ? null : ResultRecords.known(forecast.variance()));
    horizon.setLower(ResultRecords.known(lower));
    horizon.setUpper(ResultRecords.known(upper));

    Response response = model.formula().response();
    if (response.isTransformed() && !Double.isNaN(mean)) {
      double median = response.inOriginalUnits(mean, step);
      double first = response.inOriginalUnits(lower, step);
      double second = response.inOriginalUnits(upper, step);
      // A reciprocal whose interval spans zero has no bounds in the user's units.
      boolean bounded = Math.min(first, second) <= median && median <= Math.max(first, second);
      horizon.setOriginal(
          new Original(
              ResultRecords.known(median),
              bounded ? ResultRecords.known(Math.min(first, second)) : null,
              bounded ? ResultRecords.known(Math.max(first, second)) : null));
    }
    return horizon;
  }
}
