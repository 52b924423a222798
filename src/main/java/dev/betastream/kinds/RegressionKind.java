package dev.betastream.kinds;

import dev.betastream.batch.RowCollector;
import dev.betastream.batch.Sample;
import dev.betastream.batch.diagnose.RegressionDiagnostics;
import dev.betastream.batch.fit.Fit;
import dev.betastream.batch.fit.PoolFit;
import dev.betastream.estimation.EstimatorFactory;
import dev.betastream.estimation.regression.RegressionFactory;
import dev.betastream.io.modelfile.KindSettings;
import dev.betastream.io.modelfile.RegressionSettings;
import dev.betastream.io.text.TimeParser;
import dev.betastream.model.Model;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.dynamics.ResponseLaw;
import dev.betastream.model.limits.ModelException;
import dev.betastream.records.Diagnosis;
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
    if (chosen != Fit.Method.ML) {
      requirePlainNoise(model, "--method " + chosen);
    }
    List<Fit> fits =
        file.inParallel(
            "Fitting", regressions(model, file), sample -> Fit.of(model, sample, chosen));
    return new Fitted(
        fits.stream().map(Fit::report).toList(),
        () ->
            fits.stream()
                .collect(Collectors.toMap(fit -> fit.report().getSeries(), Fit::specification)));
  }

  @Override
  public PoolFit.Pooled pool(Model model, WholeFile file) {
    requirePlainNoise(model, "--pool");
    requireNoSeason(model);
    PoolFit fit = new PoolFit(model);
    file.collect(fit.allSeries());
    return fit.result();
  }

  @Override
  public boolean fitsParameters() {
    return true;
  }

  @Override
  public List<Sample> regressions(Model model, WholeFile file) {
    requireNoSeason(model);
    return RowCollector.samples(file.collect(RowCollector.allSeries(model)));
  }

  private static void requireNoSeason(Model model) {
    if (!model.formula().extras().seasons().isEmpty()) {
      throw new ModelException(
          "a season() is learnt only online, so use replay; for whole files, fourier() or factor()"
              + " can stand in for it");
    }
  }

  @Override
  public List<Diagnosis> diagnose(
      Model model, WholeFile file, @Nullable String breakTime, int lags) {
    requirePlainNoise(model, "diagnose");
    Long slot = breakTime == null ? null : slotOf(model, breakTime);
    return file.inParallel(
        "Testing",
        regressions(model, file),
        sample -> RegressionDiagnostics.of(model, sample, slot, lags));
  }

  private static void requirePlainNoise(Model model, String what) {
    if (!model.parameters().law().equals(ResponseLaw.GAUSSIAN)
        || model.formula().extras().weight() != null) {
      throw new ModelException(
          what
              + " rests on least squares, so it cannot go with a family, autocorrelation or"
              + " noise-weight");
    }
  }

  private static Long slotOf(Model model, String time) {
    try {
      return new TimeParser(model.time()).slotOf(time);
    } catch (DateTimeException e) {
      throw new ModelException("--break: " + e.getMessage());
    }
  }
}
