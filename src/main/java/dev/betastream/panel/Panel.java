package dev.betastream.panel;

import static java.util.Objects.requireNonNull;

import dev.betastream.kalman.Moments;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Limits;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Estimate;
import dev.betastream.regression.Alerts;
import dev.betastream.regression.Layout;
import dev.betastream.regression.Position;
import dev.betastream.regression.Results;
import dev.betastream.regression.Row;
import dev.betastream.regression.Shelf;
import dev.betastream.regression.Subject;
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

/** One panel. Its state is on the shelf, and is read only as a period closes. */
final class Panel implements Subject {
  private final Panels kind;
  private final String series;
  private final Shelf shelf;
  private @Nullable Closing closing;

  /** A period between {@link #open} and {@link #close}; its maps are by unit. */
  private record Closing(
      Totals totals, Period period, Map<String, Unit> present, Map<String, Rejection> refused) {}

  /** Lets the units be gone through by their index. */
  private record Name(String text) implements Shelf.Part {
    @Override
    public void write(StateWriter out) {
      out.text(text);
    }
  }

  Panel(Panels kind, String series, Shelf shelf) {
    this.kind = kind;
    this.series = series;
    this.shelf = shelf;
  }

  @Override
  public void check(Reading observation) throws Rejection {
    kind.design.check(observation);
  }

  @Override
  public void plan(long slot, Reading plan) throws Rejection {
    Unit unit = unit(requireNonNull(plan.member()));
    unit.history.plan(slot, plan);
    shelf.put("u" + unit.name, unit);
  }

  /** Works out the period's rows without changing anything, since it may yet be refused. */
  @Override
  public void open(Position at, List<Reading> readings) throws Rejection {
    Totals totals = Totals.load(shelf, kind.estimators.apply(series), kind.design);
    Map<String, Unit> present = new LinkedHashMap<>();
    Map<String, Rejection> refused = new HashMap<>();
    List<Unit> units = new ArrayList<>();
    List<Row> rows = new ArrayList<>();
    Layout layout = totals.layout;
    int count = totals.units;
    for (Reading reading : readings) {
      Unit unit = unit(requireNonNull(reading.member()));
      try {
        Row row = unit.history.rowOf(reading, at, layout);
        if (row.isUsable() && unit.index < 0) {
          totals.estimator.admitUnit(count + 1, totals.units == 0);
          count++;
        }
        if (row.isUsable()) {
          units.add(unit);
          rows.add(row);
        }
        layout = row.layout;
        present.put(unit.name, unit);
      } catch (Rejection cause) {
        refused.put(unit.name, cause);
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
            kind::fading,
            () -> everyone(totals, present));
    totals.estimator.admit(period);
    closing = new Closing(totals, period, present, refused);
  }

  @Override
  public void take(Position at, Reading observation, Consumer<SpecificRecord> out)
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
    Totals totals = now.totals();
    Period period = now.period();
    totals.layout = period.layout();
    double fading = period.rows().isEmpty() ? 1 : totals.absorb(period);
    period.units().stream()
        .filter(unit -> unit.index >= period.known())
        .forEach(unit -> shelf.put("i" + unit.index, new Name(unit.name)));
    Estimator.Solution solution = totals.estimator.solve(period, totals.all);
    out.accept(estimate(totals, period, solution));
    Estimator.Within within = solution.within();
    if (within != null && !period.rows().isEmpty()) {
      totals
          .departure
          .check(
              within,
              fading,
              period.layout(),
              Slopes.rounding(totals.all, period.width()),
              kind.model.alerts().falseAlarmEvery())
          .filter(found -> kind.model.alerts().enabled())
          .ifPresent(
              found ->
                  out.accept(
                      new Alerts(kind.model, series, null)
                          .ofPeriod(at, found.statistic(), found.terms())));
    }
    for (Unit unit : now.present().values()) {
      if (kind.forecaster != null && unit.index >= 0) {
        out.accept(kind.forecaster.forecast(series, totals, solution, unit));
      }
      shelf.put("u" + unit.name, unit);
    }
    totals.store(shelf);
  }

  @Override
  public void write(StateWriter out) {
    // Everything is on the shelf.
  }

  private Estimate estimate(Totals totals, Period period, Estimator.Solution solution) {
    Estimate estimate = Results.estimate(kind.model, series, period.at());
    estimate.setCoefficients(List.of());
    solution.describe(estimate);
    estimate.setObservations(totals.observations);
    long cells = (long) estimate.getCoefficients().size() * estimate.getCoefficients().size();
    if (!kind.model.output().covariance() || cells > Limits.COVARIANCE_CELLS) {
      estimate.setCovariance(null);
    }
    if (kind.structure.emitsEffects() && totals.units <= Limits.EFFECTS) {
      List<Coefficient> effects = new ArrayList<>();
      for (Unit unit : period.everyone().get()) {
        Moments own = solution.of(unit).coefficients();
        effects.add(
            new Coefficient(
                unit.name, Results.known(own.mean(0)), Results.known(Math.sqrt(own.variance(0)))));
      }
      estimate.setEffects(effects);
    }
    return estimate;
  }

  private List<Unit> everyone(Totals totals, Map<String, Unit> present) {
    return IntStream.range(0, totals.units)
        .mapToObj(
            index ->
                requireNonNull(shelf.get("i" + index, in -> new Name(requireNonNull(in.text()))))
                    .text())
        .map(name -> present.containsKey(name) ? present.get(name) : unit(name))
        .toList();
  }

  private Unit unit(String name) {
    Unit stored = shelf.get("u" + name, in -> new Unit(name, kind.design).read(in));
    return stored == null ? new Unit(name, kind.design) : stored;
  }

  private static double[] vectorOf(Row row, int width) {
    double[] vector = Arrays.copyOf(row.regressors, width);
    vector[0] = row.response;
    return vector;
  }
}
