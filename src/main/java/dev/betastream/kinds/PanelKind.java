package dev.betastream.kinds;

import dev.betastream.batch.backtest.PanelBacktest;
import dev.betastream.batch.diagnose.PanelDiagnostics;
import dev.betastream.batch.fit.Fit;
import dev.betastream.batch.fit.PanelFit;
import dev.betastream.engine.Engine;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.estimation.EstimatorFactory;
import dev.betastream.estimation.panel.PanelFactory;
import dev.betastream.estimation.panel.PanelRows;
import dev.betastream.io.modelfile.KindSettings;
import dev.betastream.io.modelfile.PanelSettings;
import dev.betastream.model.Model;
import dev.betastream.model.PanelStructure;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.limits.ModelException;
import dev.betastream.records.Diagnosis;
import dev.betastream.records.Estimate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@code kind: panel}: one regression for many units. */
final class PanelKind implements ModelKind {
  @Override
  public KindSettings settings() {
    return new PanelSettings();
  }

  @Override
  public EstimatorFactory estimators(
      Model model, FilterSpecification parameters, boolean forecasts) {
    return new PanelFactory(model, structure(model), forecasts);
  }

  @Override
  public Fitted fit(Model model, WholeFile file, Fit.@Nullable Method method) {
    PanelStructure panel = structure(model);
    if (method != null
        && (method != Fit.Method.ML || panel.estimator() != PanelStructure.Estimator.RANDOM)) {
      throw new ModelException("a panel's method follows from its estimator; leave --method out");
    }
    PanelFit fit = new PanelFit(model.atEveryStep(), panel);
    file.feed(fit.allSeries(), fit::take);
    return new Fitted(file.inParallel("Fitting", fit.series(), fit::report), Map::of);
  }

  @Override
  public List<Diagnosis> diagnose(
      Model model, WholeFile file, @Nullable String breakTime, int lags) {
    if (breakTime != null) {
      throw new ModelException("--break is for a regression");
    }
    if (!structure(model).formulas().isEmpty()) {
      throw new ModelException(
          "a panel's tests compare units under one formula, so leave formulas out");
    }
    Map<String, PanelRows> rows = new LinkedHashMap<>();
    file.collect(
        new InMemorySeries(
            new Engine(model, parameters -> PanelRows.factory(model, structure(model), rows))));
    return file.inParallel(
        "Testing",
        List.copyOf(rows.entrySet()),
        each -> PanelDiagnostics.of(model, structure(model), each.getKey(), each.getValue()));
  }

  @Override
  public InMemorySeries predictions(Model model, Consumer<Estimate> rows) {
    return PanelBacktest.predictions(model, (PanelStructure) model.structure(), rows);
  }

  @Override
  public InMemorySeries backtests(Model model) {
    return PanelBacktest.allSeries(model, structure(model));
  }

  private static PanelStructure structure(Model model) {
    return (PanelStructure) model.structure();
  }
}
