package dev.betastream.estimation.forecast;

import dev.betastream.estimation.family.Family;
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
 * Makes a forecast's entries. The bounds are mean ± quantile × √variance on the formula's scale,
 * and are then turned back into the user's units.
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

  /** One entry of a family, whose bounds are its quantiles. */
  public Horizon horizon(int ahead, Inputs step, Family.Predictive response) {
    Horizon horizon = horizon(ahead, step, response.mean(), response.variance(), Double.NaN);
    if (Double.isFinite(response.variance())) {
      double level = model.forecast().level();
      horizon.setLower(ResultRecords.known(response.quantile((1 - level) / 2, -quantile)));
      horizon.setUpper(ResultRecords.known(response.quantile((1 + level) / 2, quantile)));
    }
    return horizon;
  }

  /** One entry, whose interval reaches so many standard deviations. */
  public Horizon horizon(int ahead, Inputs step, double mean, double variance, double deviations) {
    double reach = deviations * Math.sqrt(variance);
    Horizon horizon = new Horizon();
    horizon.setAhead(ahead);
    horizon.setAssumed(List.of());
    if (step.isDated()) {
      horizon.setTime(model.time().instantOf(step.slot()));
      horizon.setIndex(model.time().indexOf(step.slot()));
    }
    horizon.setMean(ResultRecords.known(mean));
    horizon.setVariance(Double.isNaN(mean) ? null : ResultRecords.known(variance));
    horizon.setLower(ResultRecords.known(mean - reach));
    horizon.setUpper(ResultRecords.known(mean + reach));

    Response response = model.formula().response();
    if (response.isTransformed() && !Double.isNaN(mean)) {
      double median = response.inOriginalUnits(mean, step);
      double first = response.inOriginalUnits(mean - reach, step);
      double second = response.inOriginalUnits(mean + reach, step);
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
