package dev.betastream.estimation.component;

import dev.betastream.estimation.InMemorySideStore;
import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.results.CoefficientTable;
import dev.betastream.model.Model;
import dev.betastream.model.formula.Extras;
import dev.betastream.model.time.Position;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;

/**
 * A series' seasons. The filter has their effects as an offset, and they learn from the response
 * less what the filter's slopes explain (backfitting). A step of the shortest season that has not
 * been met has no prediction.
 */
final class Seasons implements Component {
  private static final int MEMORY = 300;

  /** In standard deviations: series depart this far from their baseline and come back. */
  private static final double USUAL_DEPARTURE = 3;

  /**
   * How the seasons of a model learn.
   *
   * @param shapesNoise whether each step of the shortest season learns a noise variance of its own
   * @param fades whether forecasts fade from the filter's level to the baseline, as they do if its
   *     drift is learnt
   */
  record Settings(Model model, boolean shapesNoise, boolean fades) {}

  private final Settings settings;
  private final List<Extras.Season> declared;
  private final boolean bySlot;

  /** The shortest first. */
  final List<Cycle> cycles = new ArrayList<>();

  final Baseline baseline;

  // The rows so far, up to the memory, and their mean weight.
  double rows;
  double meanWeight;

  // The last departure from baseline and seasons, and the sums that give its autocorrelation.
  double remainder;
  double products;
  double squares;

  Seasons(Settings settings, SideStore sideStore) {
    this.settings = settings;
    declared = settings.model().formula().extras().seasons();
    bySlot = settings.model().time().grid() != null;
    declared.stream()
        .sorted(Comparator.comparingInt(Extras.Season::period))
        .forEach(season -> cycles.add(new Cycle(season, cycles.isEmpty(), sideStore)));
    baseline = new Baseline(cycles.get(0).period);
  }

  @Override
  public void reach(RegressionRow row) {
    long slot = slot(row.position);
    cycles.forEach(cycle -> cycle.reach(slot));
    baseline.advance(row.elapsed, cycles.get(0).phase(slot));
  }

  @Override
  public void addTo(LinearPredictor sum, RegressionRow row) {
    long slot = slot(row.position);
    double noiseFactor = cycles.get(0).noiseFactor(slot);
    sum.offset += effects(slot);
    sum.noiseFactor *= noiseFactor;
    double kept = kept(sum.ahead);
    if (kept < 1) {
      sum.offset += (1 - kept) * (baseline.at(sum.ahead) + means() - sum.level.getAsDouble());
      sum.filtersShare = kept * kept;
      sum.otherVariance =
          baseline.farVariance()
              * Math.max(1, sum.ahead / (2.0 * cycles.get(0).period))
              * noiseFactor;
    }
  }

  @Override
  public void learn(RegressionRow row, Update update) {
    long slot = slot(row.position);
    Cycle shortest = cycles.get(0);
    double value = update.value() - update.coefficients().explained(row);
    if (rows == 0) {
      baseline.restartAt(value - raw(slot));
    }
    double limit =
        shortest.hasMet(slot) ? row.layout.observation().linkUnit() : Double.POSITIVE_INFINITY;
    rows = Math.min(rows + 1, MEMORY);
    meanWeight += (update.weight() - meanWeight) / rows;
    if (update.isOutlier()) {
      learnOutlier(slot, value, update.weight(), limit);
    } else if (shortest.hasMet(slot)) {
      learnUsual(slot, value, update.weight(), limit);
      if (settings.shapesNoise() && Double.isFinite(update.square())) {
        shortest.learnNoise(slot, update.square());
      }
    } else {
      shortest.learn(slot, value - baseline.at(0), update.weight(), 1, limit);
    }
  }

  /**
   * The baseline is slow, and if it were left far behind it would pass the jump on to the effects.
   * The rows that showed the jump were no outliers of their steps.
   */
  @Override
  public void follow(Jump jump) {
    if (Double.isNaN(jump.level())) {
      rows = 0;
    } else if (Math.abs(jump.level() - means() - baseline.at(0))
        > USUAL_DEPARTURE * Math.sqrt(baseline.farVariance())) {
      baseline.restartAt(jump.level() - means());
      remainder = 0;
    }
    for (Cycle cycle : cycles) {
      LongStream.range(0, Math.min(jump.steps(), cycle.period))
          .forEach(back -> cycle.clearOutlier(slot(jump.at()) - back));
    }
  }

  @Override
  public void report(CoefficientTable table, Position at, double noise) {
    long slot = slot(at);
    double unknown = cycles.get(0).hasMet(slot) ? 0 : Double.NaN;
    for (Extras.Season season : declared) {
      Cycle cycle = cycleOf(season);
      table.insert(
          season.termsBefore(),
          season.name(),
          centred(cycle, slot) + unknown,
          noise * cycle.doubt(slot, meanWeight) + unknown);
    }
  }

  @Override
  public Seasons copy() {
    SideStore pages = new InMemorySideStore();
    cycles.forEach(cycle -> cycle.copyPagesTo(pages));
    Seasons copy = new Seasons(settings, pages);
    ComponentMapper.carry(List.of(this), List.of(copy));
    return copy;
  }

  private void learnUsual(long slot, double value, double weight, double limit) {
    double relative = weight / meanWeight;
    double seasonal = raw(slot);
    baseline.learn(value - seasonal, relative, limit);
    double departure = value - seasonal - baseline.at(0);
    products += (departure * remainder - products) / MEMORY;
    squares += (departure * departure - squares) / MEMORY;
    remainder = departure;
    double left = departure;
    for (Cycle cycle : cycles) {
      double before = cycle.effect(slot);
      if (cycle.hasMet(slot)) {
        cycle.score(slot, departure + before, relative);
      }
      cycle.learn(slot, left + before, weight, relative, limit);
      left += before - cycle.effect(slot);
    }
  }

  /** An outlier teaches nothing, unless it comes again at the same step of a season. */
  private void learnOutlier(long slot, double value, double weight, double limit) {
    for (Cycle cycle : cycles) {
      if (cycle.wasOutlier(slot)) {
        double effect = value - baseline.at(0) - raw(slot) + cycle.effect(slot);
        cycle.forget(slot);
        cycle.learn(slot, effect, weight, 1, limit);
        if (!cycle.equals(cycles.get(0))) {
          cycle.score(slot, effect, 1);
        }
        return;
      }
    }
    cycles.forEach(cycle -> cycle.noteOutlier(slot));
  }

  /** The share of the filter's level in a forecast: all of it one step ahead. */
  private double kept(int ahead) {
    if (!settings.fades()
        || ahead <= 1
        || baseline.mixture.rows < Math.min(MEMORY, 2 * cycles.get(0).period)) {
      return 1;
    }
    return StrictMath.pow(
        Math.max(0, Math.min(baseline.greatestPersistence(), squares > 0 ? products / squares : 0)),
        ahead - 1);
  }

  /** The sum of the effects about their means; NaN if the step has not been met. */
  private double effects(long slot) {
    double sum = cycles.get(0).hasMet(slot) ? 0 : Double.NaN;
    for (Cycle cycle : cycles) {
      sum += centred(cycle, slot);
    }
    return sum;
  }

  private static double centred(Cycle cycle, long slot) {
    return cycle.effect(slot) - cycle.mean();
  }

  private double raw(long slot) {
    double sum = 0;
    for (Cycle cycle : cycles) {
      sum += cycle.effect(slot);
    }
    return sum;
  }

  private double means() {
    double sum = 0;
    for (Cycle cycle : cycles) {
      sum += cycle.mean();
    }
    return sum;
  }

  private Cycle cycleOf(Extras.Season season) {
    return cycles.stream()
        .filter(cycle -> cycle.period == season.period())
        .findFirst()
        .orElseThrow();
  }

  private long slot(Position at) {
    return bySlot ? at.slot() : at.step() - 1;
  }
}
