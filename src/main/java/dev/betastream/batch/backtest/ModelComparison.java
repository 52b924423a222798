package dev.betastream.batch.backtest;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.design.SingleRecordInputs;
import dev.betastream.estimation.forecast.ForecastIntervals;
import dev.betastream.estimation.observation.Distribution;
import dev.betastream.estimation.observation.ObservationModel;
import dev.betastream.estimation.observation.ObservationModels;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.model.Model;
import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Response;
import dev.betastream.model.limits.ModelException;
import dev.betastream.records.Alert;
import dev.betastream.records.Comparison;
import dev.betastream.records.Estimate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;

/** Scores several models' one-step predictions on the rows that all of them predict. */
public final class ModelComparison {
  /**
   * A row, as every model names it. The place is its time, or else its step; several rows may share
   * one.
   */
  private record Row(List<String> series, long place, int repeat) {}

  /** In the response's own units. */
  private record Outcome(double observed, double error, boolean isCovered) {}

  private final List<Entrant> entrants = new ArrayList<>();

  /** Adds a model, and returns what takes its results. */
  public Consumer<SpecificRecord> enter(Model model) {
    Entrant entrant = new Entrant(model);
    entrants.add(entrant);
    return entrant::take;
  }

  /** One for each model, in their order. */
  public List<Comparison> comparisons() {
    List<Row> shared =
        entrants.get(0).outcomes.keySet().stream()
            .filter(row -> entrants.stream().allMatch(each -> each.outcomes.containsKey(row)))
            .toList();
    requireOneResponse(shared);
    Map<List<String>, double[]> bySeries = new HashMap<>();
    for (Row row : shared) {
      double[] sizes = bySeries.computeIfAbsent(row.series(), key -> new double[entrants.size()]);
      Arrays.setAll(sizes, i -> sizes[i] + Math.abs(entrants.get(i).of(row).error()));
    }
    return IntStream.range(0, entrants.size())
        .mapToObj(
            i ->
                entrants
                    .get(i)
                    .over(shared, mean(bySeries.values(), sizes -> shareOfWin(sizes, i))))
        .toList();
  }

  private void requireOneResponse(List<Row> shared) {
    Entrant first = entrants.get(0);
    if (shared.isEmpty()) {
      throw new ModelException(
          "no row is predicted by every model; they need the same series and time, and enough"
              + " rows");
    }
    for (Entrant other : entrants) {
      for (Row row : shared) {
        double observed = first.of(row).observed();
        if (Math.abs(other.of(row).observed() - observed) > 1e-6 * (1 + Math.abs(observed))) {
          throw new ModelException(
              "the models "
                  + first.model.name()
                  + " and "
                  + other.model.name()
                  + " have different responses, so their errors cannot be compared");
        }
      }
    }
  }

  private static double shareOfWin(double[] sizes, int entrant) {
    double least = Arrays.stream(sizes).min().orElseThrow();
    return sizes[entrant] == least
        ? 1.0 / Arrays.stream(sizes).filter(size -> size == least).count()
        : 0;
  }

  private static <T> double mean(Collection<T> items, ToDoubleFunction<T> value) {
    return items.stream().mapToDouble(value).average().orElse(Double.NaN);
  }

  private static final class Entrant {
    private final Model model;
    private final ObservationModel observation;
    private final double quantile;
    private final Map<Row, Outcome> outcomes = new LinkedHashMap<>();
    private final Map<List<String>, Row> latest = new HashMap<>();
    private long alerts;

    Entrant(Model model) {
      this.model = model;
      observation = ObservationModels.of(model.parameters().law());
      quantile = new ForecastIntervals(model).quantile();
    }

    void take(SpecificRecord result) {
      alerts += result instanceof Alert ? 1 : 0;
      if (result instanceof Estimate estimate && (estimate.getObservations() == null)) {
        Row row = rowOf(estimate);
        if (estimate.getObserved() != null
            && estimate.getPredicted() != null
            && estimate.getPredictionVariance() != null) {
          outcomes.put(row, outcomeOf(estimate, row.place()));
        }
      }
    }

    Outcome of(Row row) {
      return requireNonNull(outcomes.get(row));
    }

    Comparison over(List<Row> rows, double bestIn) {
      return new Comparison(
          model.name(),
          (long) rows.size(),
          ResultRecords.known(Math.sqrt(mean(rows, row -> of(row).error() * of(row).error()))),
          ResultRecords.known(mean(rows, row -> Math.abs(of(row).error()))),
          mean(rows, row -> of(row).isCovered() ? 1 : 0),
          alerts,
          bestIn);
    }

    private Row rowOf(Estimate estimate) {
      long place =
          estimate.getTime() != null
              ? estimate.getTime().toEpochMilli()
              : Objects.requireNonNullElse(estimate.getIndex(), estimate.getStep());
      return latest.compute(
          List.of(estimate.getSeries(), Objects.toString(estimate.getSite(), "")),
          (series, last) ->
              last == null
                  ? new Row(series, place, 0)
                  : new Row(last.series(), place, last.place() == place ? last.repeat() + 1 : 0));
    }

    private Outcome outcomeOf(Estimate estimate, long place) {
      double observed = estimate.getObserved();
      double mean = estimate.getPredicted();
      double variance = estimate.getPredictionVariance();
      double tail = (1 - model.forecast().level()) / 2;
      // An estimate does not say how many trials its row had, so their successes are taken to be
      // normal.
      Distribution predicted = observation.withMoments(mean, variance, 1, 0);
      boolean isCovered =
          observation.hasTrials()
              ? Math.abs(observed - mean) <= quantile * Math.sqrt(variance)
              : predicted.quantile(tail, -quantile) <= observed
                  && observed <= predicted.quantile(1 - tail, quantile);
      boolean isDated = model.time().isRegular();
      Expression.Inputs inputs =
          new SingleRecordInputs(null, isDated ? model.time().slotOf(place) : 0, isDated);
      Response response = model.formula().response();
      double own = response.inOriginalUnits(observed, inputs);
      return new Outcome(own, own - response.inOriginalUnits(mean, inputs), isCovered);
    }
  }
}
