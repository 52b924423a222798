package dev.betastream.kinds;

import dev.betastream.batch.Sample;
import dev.betastream.batch.backtest.Backtest;
import dev.betastream.batch.fit.Fit;
import dev.betastream.batch.fit.PoolFit;
import dev.betastream.engine.Engine;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.estimation.EstimatorFactory;
import dev.betastream.io.modelfile.KindSettings;
import dev.betastream.model.Model;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.limits.ModelException;
import dev.betastream.records.Diagnosis;
import dev.betastream.records.Estimate;
import dev.betastream.records.FitReport;
import dev.betastream.records.Impact;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Everything that differs between kinds of model: how the model file is read, how a series is
 * estimated on a stream, and what the commands on a whole file do. A command that a kind does not
 * offer throws a {@link ModelException} that says so.
 */
public interface ModelKind {
  /**
   * What {@code fit} found.
   *
   * @param parameters by series, for {@code --out}; empty unless {@link #fitsParameters}
   */
  record Fitted(List<FitReport> reports, Supplier<Map<String, FilterSpecification>> parameters) {}

  KindSettings settings();

  /** The estimators of the series that have these parameters. */
  EstimatorFactory estimators(Model model, FilterSpecification parameters, boolean forecasts);

  /**
   * The same, for a caller that wants only each series' last forecast. They may make the others
   * too.
   */
  default EstimatorFactory lastForecasts(Model model, FilterSpecification parameters) {
    return estimators(model, parameters, true);
  }

  /** Fits each series by a method, or by the kind's usual one. */
  Fitted fit(Model model, WholeFile file, Fit.@Nullable Method method);

  /** One fit for all series together. */
  default PoolFit.Pooled pool(Model model, WholeFile file) {
    throw new ModelException("--pool is for a regression");
  }

  /** Whether {@link #fit} gives numbers that a model file can hold. */
  default boolean fitsParameters() {
    return false;
  }

  /**
   * The series to run a file through for {@code --summary}; each one's estimator is {@link Scored}.
   */
  default InMemorySeries backtests(Model model) {
    return Backtest.allSeries(
        model,
        (any, parameters) ->
            estimators(any, parameters, any.equals(model) && model.forecast().horizon() > 0));
  }

  /**
   * The series to run a file through for an estimate of each row, with its prediction. A kind whose
   * results have none gives them to the consumer.
   */
  default InMemorySeries predictions(Model model, Consumer<Estimate> rows) {
    return new InMemorySeries(
        new Engine(model, parameters -> estimators(model, parameters, false)));
  }

  /** The file as separate regressions, for {@code smooth}. */
  default List<Sample> regressions(Model model, WholeFile file) {
    throw new ModelException(
        "smooth is for a regression or a network, since the coefficients of a panel are constant;"
            + " use fit or replay");
  }

  /** What the period between two slots, both included, has brought to each series. */
  default List<Impact> impacts(Model model, WholeFile file, long since, long until) {
    throw new ModelException(
        "impact is for a regression; for a network's sites or a panel's units, name them as the"
            + " series of a regression");
  }

  /** Tests each series, looking so many steps back, and perhaps for a break at a given time. */
  List<Diagnosis> diagnose(Model model, WholeFile file, @Nullable String breakTime, int lags);
}
