package dev.betastream.estimation.network;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.SingleRecordInputs;
import dev.betastream.estimation.forecast.ForecastBasis;
import dev.betastream.estimation.forecast.ForecastIntervals;
import dev.betastream.estimation.forecast.FutureRegressors;
import dev.betastream.estimation.regression.MonitoredRegression;
import dev.betastream.estimation.results.NullableDoubleList;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.Moments;
import dev.betastream.model.Model;
import dev.betastream.model.time.Position;
import dev.betastream.records.Forecast;
import dev.betastream.records.ForecastCoefficient;
import dev.betastream.records.Horizon;
import dev.betastream.records.NeighbourCovariance;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * Forecasts each site by iterating Y(t) = c + Σ A(s) Y(t − s), where A(s) = Σ Φ(s,k) W(k)
 * (Saint-Frard 2011, section 2.2).
 */
final class NetworkForecaster {
  private final Model model;
  private final SiteDesign design;
  private final ForecastIntervals intervals;

  /** A network as it stands when a step has closed. The regressions are by site. */
  record Present(
      String series,
      SiteRegressors regressors,
      Position at,
      List<SiteState> sites,
      List<MonitoredRegression> regressions,
      double radius) {}

  NetworkForecaster(Model model, SiteDesign design) {
    this.model = model;
    this.design = design;
    intervals = new ForecastIntervals(model);
  }

  void forecast(
      Present now, double[][] lags, double[][] coefficients, Consumer<SpecificRecord> out) {
    int count = now.sites().size();
    int horizon = model.forecast().horizon();
    List<ForecastBasis> bases =
        now.regressions().stream().map(regression -> regression.forecastBasis(0)).toList();

    double[][] means = new double[horizon][count];
    Moments[][] future = new Moments[horizon][count];
    double[][] spreads = new double[horizon][count];
    List<List<FutureRegressors.Step>> inputs =
        IntStream.range(0, count).mapToObj(i -> now.regressors().ahead(i, horizon)).toList();
    double[][] past = lags;
    for (int h = 0; h < horizon; h++) {

      for (int i = 0; i < count; i++) {
        ForecastBasis forecastBasis = bases.get(i);
        future[h][i] = forecastBasis.projection().advance().scaled(forecastBasis.unit());
        means[h][i] =
            forecastBasis
                .projection()
                .expected(design.lenient(i, past, inputs.get(i).get(h).regressors()));
        spreads[h][i] =
            orZero(Math.sqrt(forecastBasis.projection().expectedVariance() * forecastBasis.unit()));
      }

      past = SiteDesign.pushed(past, means[h]);
    }
    double[][] noise = ErrorCorrelations.factor(now.sites());
    for (int i = 0; i < count; i++) {
      double[] row = noise[i];
      double next = means[0][i];
      double own =
          bases
              .get(i)
              .noise()
              .variance(design.lenient(i, lags, inputs.get(i).get(0).regressors()), () -> next);
      double spread =
          orZero(Math.sqrt(own * bases.get(i).unit() + design.shockVariance(future[0][i])));
      Arrays.setAll(row, j -> row[j] * spread);
    }
    ForecastErrors errors =
        new ForecastErrors(design, coefficients, noise, now.sites().get(0).regression == null);
    Arrays.stream(spreads).forEach(errors::advance);
    Table table = new Table(bases, means, errors);
    for (int i = 0; i < count; i++) {
      out.accept(forecastOf(now, i, table, future, inputs.get(i)));
    }
  }

  private Forecast forecastOf(
      Present now, int site, Table table, Moments[][] future, List<FutureRegressors.Step> inputs) {
    CoefficientLayout layout = now.regressors().layout();
    int count = now.sites().size();
    boolean dated = model.time().isRegular();
    List<Horizon> horizons = new ArrayList<>();
    List<List<@Nullable Double>> covariance = new ArrayList<>();
    for (int h = 0; h < future.length; h++) {
      int ahead = h;
      SingleRecordInputs step = new SingleRecordInputs(null, now.at().slot() + h + 1, dated);
      Horizon entry =
          intervals.horizon(
              h + 1,
              step,
              table.means[h][site],
              table.covariance(site, h, site, h),
              table.bases.get(site).reach(intervals.quantile()));
      entry.setAssumed(inputs.get(h).assumed());
      entry.setCoefficients(
          ResultRecords.coefficients(layout, future[h][site], ForecastCoefficient::new));
      entry.setCovariance(ResultRecords.covariance(model, future[h][site], layout));
      if (model.output().covariance()) {
        covariance.add(
            NullableDoubleList.of(future.length, g -> table.covariance(site, ahead, site, g)));
        entry.setSiteCovariance(
            ErrorCorrelations.areExact(count)
                ? NullableDoubleList.of(count, j -> table.covariance(site, ahead, j, ahead))
                : null);
        entry.setNeighbourCovariance(
            ErrorCorrelations.areExact(count) ? null : withNeighbours(now.sites(), site, h, table));
      }
      horizons.add(entry);
    }
    Forecast forecast = intervals.forecast(now.series(), now.at(), horizons);
    forecast.setSite(now.sites().get(site).name);
    forecast.setSpectralRadius(ResultRecords.known(now.radius()));
    forecast.setCovariance(model.output().covariance() ? covariance : null);
    return forecast;
  }

  private List<NeighbourCovariance> withNeighbours(
      List<SiteState> sites, int site, int horizon, Table table) {
    int[] near = ErrorCorrelations.neighbours(design.weights(), site);
    List<NeighbourCovariance> covariances = new ArrayList<>(near.length);
    for (int n = 0; n < near.length; n++) {
      SiteState other = sites.get(near[n]);
      covariances.add(
          new NeighbourCovariance(
              other.name,
              table.knows(site, horizon) && table.knows(near[n], horizon)
                  ? ResultRecords.known(
                      table.errors.covarianceGiven(
                          ErrorCorrelations.withNeighbour(sites.get(site), n, other),
                          site,
                          near[n],
                          horizon))
                  : null));
    }
    return covariances;
  }

  private static double orZero(double value) {
    return Double.isNaN(value) ? 0 : value;
  }

  /**
   * The means by horizon and site, and their covariances, which are NaN where either is unknown.
   */
  private static final class Table {
    final List<ForecastBasis> bases;
    final double[][] means;
    private final ForecastErrors errors;

    Table(List<ForecastBasis> bases, double[][] means, ForecastErrors errors) {
      this.bases = bases;
      this.means = means;
      this.errors = errors;
    }

    double covariance(int site, int horizon, int other, int otherHorizon) {
      return knows(site, horizon) && knows(other, otherHorizon)
          ? errors.covariance(site, horizon, other, otherHorizon)
          : Double.NaN;
    }

    boolean knows(int site, int horizon) {
      return !Double.isNaN(means[horizon][site] + bases.get(site).unit());
    }
  }
}
