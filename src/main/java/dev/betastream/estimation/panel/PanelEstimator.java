package dev.betastream.estimation.panel;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.detection.AlertWriter;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.kalman.Moments;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import dev.betastream.records.AlertTerm;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Estimate;
import dev.betastream.state.Parts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * One panel, y(n,t) = x(n,t)' β + a(n) + b(t) + c(n,t). Its state is in the side store, and is read
 * only when a period closes.
 */
final class PanelEstimator implements SeriesEstimator {
  private final PanelFactory factory;
  private final String series;
  private final PanelMapper mapper;
  private @Nullable Closing closing;

  /** A period between {@link #open} and {@link #close}; its maps are by unit. */
  private record Closing(
      PanelTotals totals,
      Period period,
      Map<String, UnitState> present,
      Map<String, Rejection> refused) {}

  PanelEstimator(PanelFactory factory, String series, SideStore sideStore) {
    this.factory = factory;
    this.series = series;
    mapper = new PanelMapper(factory.rowBuilder, sideStore);
  }

  @Override
  public void check(ParsedRecord observation) throws Rejection {
    factory.rowBuilder.check(observation);
  }

  @Override
  public void plan(long slot, ParsedRecord plan) throws Rejection {
    UnitState unit = mapper.loadUnit(requireNonNull(plan.member()));
    unit.history.plan(slot, plan);
    mapper.store(unit);
  }

  /** Works out the period's rows without changing anything, since it may yet be refused. */
  @Override
  public void open(Position at, List<ParsedRecord> readings) throws Rejection {
    PanelTotals totals = mapper.loadTotals(factory.methods.apply(series));
    Map<String, UnitState> present = new LinkedHashMap<>();
    Map<String, Rejection> refused = new HashMap<>();
    List<UnitState> units = new ArrayList<>();
    List<RegressionRow> rows = new ArrayList<>();
    CoefficientLayout layout = totals.layout;
    int count = totals.units;
    for (ParsedRecord reading : readings) {
      UnitState unit = mapper.loadUnit(requireNonNull(reading.member()));
      try {
        RegressionRow row = unit.history.rowOf(reading, at, layout);
        if (row.isUsable() && unit.index < 0) {
          totals.method.admitUnit(count + 1, totals.units == 0);
          count++;
        }
        if (row.isUsable()) {
          units.add(unit);
          rows.add(row);
        }
        layout = row.layout;
        present.put(requireNonNull(reading.member()), unit);
      } catch (Rejection cause) {
        refused.put(requireNonNull(reading.member()), cause);
      }
    }
    int width = layout.size();
    List<double[]> vectors = rows.stream().map(row -> vectorOf(row, width)).toList();
    Period period =
        new Period(
            at,
            layout,
            units,
            vectors,
            totals.units,
            factory::fading,
            () -> everyone(totals, present));
    totals.method.admit(period);
    closing = new Closing(totals, period, present, refused);
  }

  @Override
  public void take(Position at, ParsedRecord observation, Consumer<SpecificRecord> out)
      throws Rejection {
    Closing now = requireNonNull(closing);
    Rejection refusal = now.refused().get(observation.member());
    if (refusal != null) {
      throw refusal;
    }
    requireNonNull(now.present().get(observation.member()))
        .history
        .remember(observation, at, now.period().layout());
  }

  @Override
  public void close(Position at, Consumer<SpecificRecord> out) {
    Closing now = requireNonNull(closing);
    closing = null;
    PanelTotals totals = now.totals();
    Period period = now.period();
    totals.layout = period.layout();
    double fading = period.rows().isEmpty() ? 1 : totals.absorb(period);
    period.units().stream().filter(unit -> unit.index >= period.known()).forEach(mapper::storeName);
    PanelMethod.Solution solution = totals.method.solve(period, totals.all);
    out.accept(estimate(totals, period, solution));
    PanelMethod.Within within = solution.within();
    if (within != null && !period.rows().isEmpty()) {
      totals
          .chowTest
          .check(
              within,
              fading,
              period.layout(),
              NormalEquations.rounding(totals.all, period.width()),
              factory.model.alerts().falseAlarmEvery())
          .filter(
              found ->
                  factory.model.alerts().enabled()
                      && found.terms().stream().anyMatch(this::matters))
          .ifPresent(
              found ->
                  out.accept(
                      new AlertWriter(factory.model, series, null)
                          .ofPeriod(at, found.statistic(), found.terms())));
    }
    for (UnitState unit : now.present().values()) {
      if (factory.forecaster != null && unit.index >= 0) {
        out.accept(factory.forecaster.forecast(series, totals, solution, unit));
      }
      mapper.store(unit);
    }
    mapper.store(totals);
  }

  @Override
  public void save(Parts parts) {
    // All of its state is in the side store.
  }

  private Estimate estimate(PanelTotals totals, Period period, PanelMethod.Solution solution) {
    Estimate estimate = ResultRecords.estimate(factory.model, series, period.at());
    estimate.setCoefficients(List.of());
    solution.describe(estimate);
    estimate.setObservations(totals.observations);
    long cells = (long) estimate.getCoefficients().size() * estimate.getCoefficients().size();
    if (!factory.model.output().covariance() || cells > Limits.COVARIANCE_CELLS) {
      estimate.setCovariance(null);
    }
    if (factory.structure.emitsEffects() && totals.units <= Limits.EFFECTS) {
      List<Coefficient> effects = new ArrayList<>();
      for (UnitState unit : period.everyone().get()) {
        Moments own = solution.of(unit).coefficients();
        effects.add(
            new Coefficient(
                unit.name,
                ResultRecords.known(own.mean(0)),
                ResultRecords.known(Math.sqrt(own.variance(0)))));
      }
      estimate.setEffects(effects);
    }
    return estimate;
  }

  private List<UnitState> everyone(PanelTotals totals, Map<String, UnitState> present) {
    Map<String, UnitState> byName = new HashMap<>();
    present.values().forEach(unit -> byName.put(unit.name, unit));
    return IntStream.range(0, totals.units)
        .mapToObj(mapper::loadName)
        .map(name -> byName.containsKey(name) ? byName.get(name) : mapper.loadUnit(name))
        .toList();
  }

  private static double[] vectorOf(RegressionRow row, int width) {
    double[] vector = Arrays.copyOf(row.regressors, width);
    vector[0] = row.response;
    return vector;
  }

  private boolean matters(AlertTerm term) {
    return term.getBefore() == null
        || term.getAfter() == null
        || factory.model.alerts().matters(term.getName(), term.getAfter() - term.getBefore());
  }
}
