package dev.betastream.estimation.season;

import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.family.Family;
import dev.betastream.estimation.forecast.SeasonalOutlook;
import dev.betastream.estimation.learning.AdaptiveFilter;
import dev.betastream.estimation.learning.Innovation;
import dev.betastream.estimation.results.NullableDoubleList;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.model.Model;
import dev.betastream.model.dynamics.CoefficientDynamics;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Extras;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Term;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A series' seasons. The filter has their effects as an offset, and they learn from the response
 * less what the filter's slopes explain (backfitting). A step of the shortest season that has not
 * been met has no prediction.
 */
public final class Seasons implements SeasonalOutlook {
  /** In a family, the most that one row moves an effect on the scale of the link. */
  private static final double LINK_STEP = 1;

  private static final int MEMORY = 300;

  private final List<Extras.Season> declared;
  private final boolean bySlot;
  private final boolean shapesNoise;

  /**
   * Whether forecasts fade from the filter's level to the baseline, as they do if its drift is
   * learnt.
   */
  private final boolean fades;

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

  /** The noise variance of a row of weight one, at the last row. It is not stored. */
  private double noise = Double.NaN;

  public Seasons(Model model, FilterSpecification parameters, SideStore sideStore) {
    Formula formula = model.formula();
    declared = formula.extras().seasons();
    bySlot = model.time().grid() != null;
    shapesNoise = Double.isNaN(parameters.noise()) && parameters.law().autocorrelation() == null;
    CoefficientDynamics level = parameters.dynamicsIn(formula).get(Term.INTERCEPT);
    fades =
        level != null && level.kind() == CoefficientDynamics.Kind.RANDOM_WALK && !level.isGiven();
    declared.stream()
        .sorted(Comparator.comparingInt(Extras.Season::period))
        .forEach(season -> cycles.add(new Cycle(season, cycles.isEmpty(), sideStore)));
    baseline = new Baseline(cycles.get(0).period);
  }

  /** Takes the noise variance that the effects' standard errors go by, until the next row. */
  public void useNoise(double variance) {
    noise = variance;
  }

  /** Moves on to a row, and gives it as the filter should see it. */
  public RegressionRow adjust(RegressionRow row) {
    long slot = slot(row.position.slot(), row.position.step());
    cycles.forEach(cycle -> cycle.reach(slot));
    baseline.advance(row.elapsed, cycles.get(0).phase(slot));
    return row.adjusted(effects(slot), cycles.get(0).noiseFactor(slot));
  }

  /** Learns from a row, as it was before {@link #adjust}, that the filter has just taken. */
  public void learn(RegressionRow row, Innovation innovation, AdaptiveFilter filter) {
    noise = filter.noise().variance();
    if (!row.isUsable() || innovation.extremeRegressor >= 0) {
      return;
    }
    long slot = slot(row.position.slot(), row.position.step());
    Family.Reading reading = reading(row, innovation, filter, slot);
    double value = reading.value();

    for (int i = 0; i < row.regressors.length; i++) {
      double coefficient = filter.filter().value(i);
      double mean = i == row.layout.intercept() ? 1 : filter.moments().mean(i);
      value -= Double.isNaN(coefficient) ? 0 : coefficient * (row.regressors[i] - mean);
    }
    if (rows == 0) {
      baseline.restartAt(value);
    }
    double limit =
        row.layout.family().isGaussian() || !cycles.get(0).hasMet(slot)
            ? Double.POSITIVE_INFINITY
            : LINK_STEP;
    double weight = 1 / reading.variance();
    rows = Math.min(rows + 1, MEMORY);
    meanWeight += (weight - meanWeight) / rows;
    if (innovation.weight < 1) {
      learnOutlier(slot, value, weight, limit);
    } else if (cycles.get(0).hasMet(slot)) {
      learnUsual(slot, value, weight, limit);
      if (shapesNoise && innovation.variance > 0 && !Double.isNaN(innovation.error)) {
        cycles.get(0).learnNoise(slot, innovation.error * innovation.error / innovation.variance);
      }
    } else {
      cycles.get(0).learn(slot, value - baseline.at(0), weight, 1, limit);
    }
  }

  /** The response on the scale of the link, less the formula's offsets. */
  private Family.Reading reading(
      RegressionRow row, Innovation innovation, AdaptiveFilter filter, long slot) {
    if (row.layout.family().isGaussian()) {
      return new Family.Reading(row.response, 1 / row.weight);
    }
    return Double.isNaN(innovation.error)
        ? row.alone(filter.dispersion())
        : new Family.Reading(
            innovation.predicted + effects(slot) + innovation.error,
            innovation.averageNoise * innovation.rowFactor);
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

  @Override
  public double shift(int ahead, Expression.Inputs step, DoubleSupplier filtersLevel) {
    double kept = kept(ahead);
    return effects(slot(step.slot(), step.step()))
        + (kept == 1
            ? 0
            : (1 - kept) * (baseline.at(ahead) + means() - filtersLevel.getAsDouble()));
  }

  @Override
  public double noiseFactor(long slot, long step) {
    return cycles.get(0).noiseFactor(slot(slot, step));
  }

  @Override
  public double variance(int ahead, Expression.Inputs step, double ofFilter) {
    double kept = kept(ahead) * kept(ahead);
    double far =
        baseline.farVariance()
            * Math.max(1, ahead / (2.0 * cycles.get(0).period))
            * noiseFactor(step.slot(), step.step());
    return kept * ofFilter + (1 - kept) * far;
  }

  @Override
  public <T> void report(
      long slot,
      long step,
      CoefficientLayout layout,
      List<T> coefficients,
      ResultRecords.Entry<T> entry) {
    long at = slot(slot, step);
    for (int i = 0; i < declared.size(); i++) {
      Cycle cycle = cycleOf(declared.get(i));
      boolean isKnown = cycles.get(0).hasMet(at);
      coefficients.add(
          place(i, layout),
          entry.of(
              declared.get(i).name(),
              isKnown ? ResultRecords.known(centred(cycle, at)) : null,
              isKnown
                  ? ResultRecords.known(Math.sqrt(noise * cycle.doubt(at, meanWeight)))
                  : null));
    }
  }

  @Override
  public @Nullable List<List<@Nullable Double>> widened(
      long slot,
      long step,
      CoefficientLayout layout,
      @Nullable List<List<@Nullable Double>> covariance) {
    if (covariance == null) {
      return null;
    }
    int size = layout.size() + declared.size();
    List<Integer> places = new ArrayList<>(IntStream.range(0, size).boxed().toList());
    double[] matrix = new double[size * size];
    long at = slot(slot, step);
    for (int i = declared.size() - 1; i >= 0; i--) {
      int place = places.remove(place(i, layout));
      matrix[place * (size + 1)] =
          cycles.get(0).hasMet(at)
              ? noise * cycleOf(declared.get(i)).doubt(at, meanWeight)
              : Double.NaN;
    }
    for (int i = 0; i < places.size(); i++) {
      for (int j = 0; j < places.size(); j++) {
        matrix[places.get(i) * size + places.get(j)] =
            Objects.requireNonNullElse(covariance.get(i).get(j), Double.NaN);
      }
    }
    return NullableDoubleList.rowsOf(matrix, size);
  }

  /** The share of the filter's level in a forecast: all of it one step ahead. */
  private double kept(int ahead) {
    if (!fades
        || ahead == 1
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

  private int place(int season, CoefficientLayout layout) {
    return layout.coefficientsIn(declared.get(season).termsBefore()) + season;
  }

  private long slot(long slot, long step) {
    return bySlot ? slot : step - 1;
  }
}
