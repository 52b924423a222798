package dev.betastream.spatial;

import dev.betastream.kalman.Moments;
import dev.betastream.model.Model;
import dev.betastream.records.Forecast;
import dev.betastream.records.ForecastCoefficient;
import dev.betastream.records.Horizon;
import dev.betastream.regression.Intervals;
import dev.betastream.regression.KnownNumbers;
import dev.betastream.regression.Moment;
import dev.betastream.regression.Monitor;
import dev.betastream.regression.Outlook;
import dev.betastream.regression.Position;
import dev.betastream.regression.Results;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Iterates a network's model, and makes a forecast for each site. */
final class NetworkForecaster {
  private final Model model;
  private final SiteDesign design;
  private final Intervals intervals;

  /** A network as a step has closed; the monitors are by site. */
  record Present(
      String series,
      Roster roster,
      Position at,
      List<Site> sites,
      List<Monitor> monitors,
      double radius) {}

  NetworkForecaster(Model model, SiteDesign design) {
    this.model = model;
    this.design = design;
    intervals = new Intervals(model);
  }

  void forecast(
      Present now, double[][] lags, double[][] coefficients, Consumer<SpecificRecord> out) {
    int count = now.sites().size();
    int horizon = model.forecast().horizon();
    List<Outlook> outlooks = now.monitors().stream().map(monitor -> monitor.outlook(0)).toList();

    double[][] means = new double[horizon][count];
    Moments[][] future = new Moments[horizon][count];
    double[][] spreads = new double[horizon][count];
    double[][] past = lags;
    for (int h = 0; h < horizon; h++) {

      for (int i = 0; i < count; i++) {
        Outlook outlook = outlooks.get(i);
        future[h][i] = outlook.projection().advance().scaled(outlook.unit());
        means[h][i] = outlook.projection().expected(design.lenient(i, past));
        spreads[h][i] = orZero(Math.sqrt(outlook.projection().expectedVariance() * outlook.unit()));
      }

      past = SiteDesign.pushed(past, means[h]);
    }
    double[][] noise = Correlations.factor(now.sites());
    for (int i = 0; i < count; i++) {
      double[] row = noise[i];
      double spread =
          orZero(
              Math.sqrt(
                  outlooks.get(i).noise() * outlooks.get(i).unit()
                      + design.shockVariance(future[0][i])));
      Arrays.setAll(row, j -> row[j] * spread);
    }
    ForecastErrors errors =
        new ForecastErrors(design, coefficients, noise, now.sites().get(0).monitor == null);
    Arrays.stream(spreads).forEach(errors::advance);
    Table table = new Table(outlooks, means, errors);
    for (int i = 0; i < count; i++) {
      out.accept(forecastOf(now, i, table, future));
    }
  }

  private Forecast forecastOf(Present now, int site, Table table, Moments[][] future) {
    int count = now.sites().size();
    boolean dated = model.time().isRegular();
    List<Horizon> horizons = new ArrayList<>();
    List<List<@Nullable Double>> covariance = new ArrayList<>();
    for (int h = 0; h < future.length; h++) {
      int ahead = h;
      Moment step = new Moment(null, now.at().slot() + h + 1, dated);
      Horizon entry =
          intervals.horizon(
              h + 1,
              step,
              table.means[h][site],
              table.covariance(site, h, site, h),
              table.outlooks.get(site).reach(intervals.quantile()));
      entry.setCoefficients(
          Results.coefficients(design.layout(), future[h][site], ForecastCoefficient::new));
      entry.setCovariance(Results.covariance(model, future[h][site], design.layout()));
      if (model.output().covariance()) {
        covariance.add(KnownNumbers.of(future.length, g -> table.covariance(site, ahead, site, g)));
        entry.setSiteCovariance(
            Correlations.areExact(count)
                ? KnownNumbers.of(count, j -> table.covariance(site, ahead, j, ahead))
                : null);
      }
      horizons.add(entry);
    }
    Forecast forecast = intervals.forecast(now.series(), now.at(), horizons);
    forecast.setSite(now.roster().name(site));
    forecast.setSpectralRadius(Results.known(now.radius()));
    forecast.setCovariance(model.output().covariance() ? covariance : null);
    return forecast;
  }

  private static double orZero(double value) {
    return Double.isNaN(value) ? 0 : value;
  }

  /**
   * The means by horizon and site, and their covariances, which are NaN where either is unknown.
   */
  private static final class Table {
    final List<Outlook> outlooks;
    final double[][] means;
    private final ForecastErrors errors;

    Table(List<Outlook> outlooks, double[][] means, ForecastErrors errors) {
      this.outlooks = outlooks;
      this.means = means;
      this.errors = errors;
    }

    double covariance(int site, int horizon, int other, int otherHorizon) {
      double known =
          means[horizon][site]
              + means[otherHorizon][other]
              + outlooks.get(site).unit()
              + outlooks.get(other).unit();
      return Double.isNaN(known)
          ? Double.NaN
          : errors.covariance(site, horizon, other, otherHorizon);
    }
  }
}
