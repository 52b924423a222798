package dev.betastream.kinds;

import static java.util.Objects.requireNonNull;

import dev.betastream.batch.NetworkSample;
import dev.betastream.batch.Sample;
import dev.betastream.batch.backtest.Backtest;
import dev.betastream.batch.diagnose.NetworkDiagnostics;
import dev.betastream.batch.fit.Fit;
import dev.betastream.batch.fit.NetworkFit;
import dev.betastream.engine.Engine;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.estimation.EstimatorFactory;
import dev.betastream.estimation.network.CommonShock;
import dev.betastream.estimation.network.NetworkFactory;
import dev.betastream.io.modelfile.KindSettings;
import dev.betastream.io.modelfile.NetworkSettings;
import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.dynamics.ResponseLaw;
import dev.betastream.model.limits.ModelException;
import dev.betastream.records.Diagnosis;
import dev.betastream.records.Estimate;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code kind: gstar}, or {@code kind: star} where the sites' coefficients are pooled. */
record NetworkKind(boolean pooled) implements ModelKind {
  @Override
  public KindSettings settings() {
    return new NetworkSettings(pooled);
  }

  @Override
  public EstimatorFactory estimators(
      Model model, FilterSpecification parameters, boolean forecasts) {
    return new NetworkFactory(model, structure(model), parameters, forecasts);
  }

  @Override
  public Fitted fit(Model model, WholeFile file, Fit.@Nullable Method method) {
    Fit.Method chosen = method == null ? Fit.Method.LS : method;
    List<NetworkSample> networks = networks(model, file);
    return new Fitted(
        file.inParallel(
            "Fitting",
            networks,
            network -> NetworkFit.of(model, structure(model), network, chosen)),
        () ->
            networks.stream()
                .collect(
                    Collectors.toMap(
                        network -> network.series, network -> variances(model, file, network))));
  }

  /**
   * A network's parameters, with what a regression's fit finds for each site, or in a STAR for all.
   */
  private FilterSpecification variances(Model model, WholeFile file, NetworkSample network) {
    if (pooled) {
      Fit fit = Fit.of(pooled(model, network), Fit.Method.ML);
      return fit.parameters == null
          ? network.parameters
          : CommonShock.foldedInto(fit.specification());
    }
    return network.parameters.withSites(
        file
            .inParallel("Fitting variances", network.bySite(), site -> Fit.of(site, Fit.Method.ML))
            .stream()
            .collect(
                Collectors.toMap(fit -> requireNonNull(fit.sample.site()), Fit::specification)));
  }

  @Override
  public boolean fitsParameters() {
    return true;
  }

  @Override
  public InMemorySeries backtests(Model model) {
    return Backtest.allSeries(
        model,
        (any, parameters) ->
            new NetworkFactory(
                    any,
                    structure(any),
                    parameters,
                    any.equals(model) && model.forecast().horizon() > 0)
                .bySite());
  }

  @Override
  public InMemorySeries predictions(Model model, Consumer<Estimate> rows) {
    return new InMemorySeries(
        new Engine(
            model,
            parameters -> new NetworkFactory(model, structure(model), parameters, false).bySite()));
  }

  @Override
  public List<Sample> regressions(Model model, WholeFile file) {
    return networks(model, file).stream()
        .flatMap(network -> pooled ? Stream.of(pooled(model, network)) : network.bySite().stream())
        .toList();
  }

  /** A STAR's one regression, with an auto autocorrelation as constant coefficients show it. */
  private static Sample pooled(Model model, NetworkSample network) {
    ResponseLaw law = network.parameters.law();
    return network.pooled(
        law.learnsAutocorrelation()
            ? new NetworkFit(network, structure(model), Fit.Method.LS).autocorrelation()
            : law.autocorrelation());
  }

  @Override
  public List<Diagnosis> diagnose(
      Model model, WholeFile file, @Nullable String breakTime, int lags) {
    if (breakTime != null) {
      throw new ModelException("--break is for a regression");
    }
    return file.inParallel(
        "Testing",
        networks(model, file),
        network -> NetworkDiagnostics.of(model, structure(model), network, lags));
  }

  private static List<NetworkSample> networks(Model model, WholeFile file) {
    return file.collect(NetworkSample.allSeries(model, structure(model)))
        .estimators(NetworkSample.class);
  }

  private static NetworkStructure structure(Model model) {
    return (NetworkStructure) model.structure();
  }
}
