package dev.betastream.batch.backtest;

import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.model.Model;
import dev.betastream.model.formula.Extras;
import dev.betastream.model.text.NumberText;
import dev.betastream.records.Forecast;
import dev.betastream.records.Horizon;
import dev.betastream.records.HorizonScore;
import dev.betastream.records.PredictorScore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Scores one series' forecasts as they were made, beside the seasonal naive one: the last value
 * that was known at the same step of the period.
 */
final class HorizonComparison {
  private final int period;
  private final Sums[] byAhead;

  /** The forecasts for each step that is yet to come. */
  private final NavigableMap<Long, Expected[]> expected = new TreeMap<>();

  private final Map<Long, Double> lastByPhase = new HashMap<>();

  private record Expected(double mean, double lower, double upper, double naive) {}

  private static final class Sums {
    long rows;
    double squares;
    double sizes;
    double covered;
    double naiveSquares;
    double naiveSizes;
  }

  HorizonComparison(Model model) {
    period =
        model.formula().extras().seasons().stream()
            .mapToInt(Extras.Season::period)
            .min()
            .orElse(model.time().usualPeriods().stream().findFirst().orElse(1));
    byAhead = Stream.generate(Sums::new).limit(model.forecast().horizon()).toArray(Sums[]::new);
  }

  void expect(Forecast forecast) {
    for (Horizon horizon : forecast.getHorizons()) {
      long step = forecast.getStep() + horizon.getAhead();
      Double naive = lastByPhase.get(step % period);
      if (naive != null
          && horizon.getMean() != null
          && horizon.getLower() != null
          && horizon.getUpper() != null) {
        expected
                .computeIfAbsent(step, unused -> new Expected[byAhead.length])[
                horizon.getAhead() - 1] =
            new Expected(horizon.getMean(), horizon.getLower(), horizon.getUpper(), naive);
      }
    }
  }

  void observe(long step, double observed, boolean counts) {
    expected.headMap(step).clear();
    lastByPhase.put(step % period, observed);
    Expected[] made = expected.get(step);
    for (int i = 0; counts && made != null && i < made.length; i++) {
      if (made[i] != null) {
        Sums sums = byAhead[i];
        double error = observed - made[i].mean();
        double naive = observed - made[i].naive();
        sums.rows++;
        sums.squares += error * error;
        sums.sizes += Math.abs(error);
        sums.covered += made[i].lower() <= observed && observed <= made[i].upper() ? 1 : 0;
        sums.naiveSquares += naive * naive;
        sums.naiveSizes += Math.abs(naive);
      }
    }
  }

  /** Counts another's rows too. */
  void add(HorizonComparison other) {
    for (int i = 0; i < byAhead.length; i++) {
      Sums sums = byAhead[i];
      Sums more = other.byAhead[i];
      sums.rows += more.rows;
      sums.squares += more.squares;
      sums.sizes += more.sizes;
      sums.covered += more.covered;
      sums.naiveSquares += more.naiveSquares;
      sums.naiveSizes += more.naiveSizes;
    }
  }

  /** Null for a model that makes no forecasts. */
  @Nullable List<HorizonScore> scores() {
    return byAhead.length == 0
        ? null
        : IntStream.range(0, byAhead.length).mapToObj(this::score).toList();
  }

  /** A sentence on the furthest step, or nothing if it has no rows. */
  String verdict() {
    if (byAhead.length == 0 || byAhead[byAhead.length - 1].rows == 0) {
      return "";
    }
    Sums last = byAhead[byAhead.length - 1];
    return "Forecasts %s ahead have an error %s the %s. "
        .formatted(
            NumberText.counted(byAhead.length, "step"),
            PredictorComparison.compared(last.squares, last.naiveSquares),
            period == 1 ? "last value's" : "seasonal naive's");
  }

  private HorizonScore score(int index) {
    Sums sums = byAhead[index];
    double rows = (double) sums.rows;
    return new HorizonScore(
        index + 1,
        sums.rows,
        List.of(
            new PredictorScore(
                "forecast",
                ResultRecords.known(Math.sqrt(sums.squares / rows)),
                ResultRecords.known(sums.sizes / rows),
                ResultRecords.known(sums.covered / rows),
                null),
            new PredictorScore(
                "seasonal-naive",
                ResultRecords.known(Math.sqrt(sums.naiveSquares / rows)),
                ResultRecords.known(sums.naiveSizes / rows),
                null,
                null)));
  }
}
