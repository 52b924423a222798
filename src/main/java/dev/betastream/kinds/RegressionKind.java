package dev.betastream.kinds;

import dev.betastream.batch.RowCollector;
import dev.betastream.batch.Sample;
import dev.betastream.batch.diagnose.RegressionDiagnostics;
import dev.betastream.batch.fit.Fit;
import dev.betastream.batch.fit.PoolFit;
import dev.betastream.engine.Engine;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.estimation.EstimatorFactory;
import dev.betastream.estimation.regression.ImpactEstimator;
import dev.betastream.estimation.regression.RegressionFactory;
import dev.betastream.io.modelfile.KindSettings;
import dev.betastream.io.modelfile.RegressionSettings;
import dev.betastream.io.text.TimeParser;
import dev.betastream.model.Model;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.limits.ModelException;
import dev.betastream.records.Diagnosis;
import dev.betastream.records.Impact;
import java.time.DateTimeException;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** {@code kind: regression}: one regression with moving coefficients for each series. */
final class RegressionKind implements ModelKind {
  @Override
  public KindSettings settings() {
    return new RegressionSettings();
  }

  @Override
  public EstimatorFactory estimators(
      Model model, FilterSpecification parameters, boolean forecasts) {
    return new RegressionFactory(model, parameters, forecasts, false);
  }

  @Override
  public EstimatorFactory lastForecasts(Model model, FilterSpecification parameters) {
    return new RegressionFactory(model, parameters, true, true);
  }

  @Override
  public Fitted fit(Model model, WholeFile file, Fit.@Nullable Method method) {
    Fit.Method chosen = method == null ? Fit.Method.ML : method;

    List<Fit> fits =
        file.inParallel("Fitting", regressions(model, file), sample -> Fit.of(sample, chosen));
    return new Fitted(
        fits.stream().map(Fit::report).toList(),
        () ->
            fits.stream()
                .collect(Collectors.toMap(fit -> fit.report().getSeries(), Fit::specification)));
  }

  @Override
  public PoolFit.Pooled pool(Model model, WholeFile file) {

    PoolFit fit = new PoolFit(model);
    file.collect(fit.allSeries());
    return fit.result();
  }

  @Override
  public List<Impact> impacts(Model model, WholeFile file, long since, long until) {
    InMemorySeries allSeries =
        new InMemorySeries(
            new Engine(
                model, parameters -> ImpactEstimator.factory(model, parameters, since, until)));
    return file.inParallel(
        "Predicting",
        file.collect(allSeries).estimators(ImpactEstimator.class),
        ImpactEstimator::impact);
  }

  @Override
  public boolean fitsParameters() {
    return true;
  }

  @Override
  public List<Sample> regressions(Model model, WholeFile file) {

    return RowCollector.samples(file.collect(RowCollector.allSeries(model)));
  }

  @Override
  public List<Diagnosis> diagnose(
      Model model, WholeFile file, @Nullable String breakTime, int lags) {

    Long slot = breakTime == null ? null : slotOf(model, breakTime);
    return file.inParallel(
        "Testing",
        regressions(model, file),
        sample -> RegressionDiagnostics.of(sample, slot, lags));
  }

  private static Long slotOf(Model model, String time) {
    try {
      return new TimeParser(model.time()).slotOf(time);
    } catch (DateTimeException e) {
      throw new ModelException("--break: " + e.getMessage());
    }
  }
}
