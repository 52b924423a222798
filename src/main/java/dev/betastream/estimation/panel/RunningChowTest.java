package dev.betastream.estimation.panel;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.monitor.Episode;
import dev.betastream.estimation.monitor.TailProbability;
import dev.betastream.records.AlertTerm;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Chow's (1960) test of each new period's slopes against those so far: F = (joint RSS − past RSS −
 * period's RSS) / k over (past RSS + period's RSS) / degrees of freedom. F must stand out as it is,
 * and also against the {@link ResidualHistory}. It raises one alert for each run of periods that
 * differ.
 */
final class RunningChowTest {
  /** The degrees of freedom that the past needs before anything is tested. */
  private static final double START_UP = 20;

  /** A run ends with a period whose p-value is above this. */
  private static final double ORDINARY = 0.1;

  CrossProducts past = new CrossProducts();
  final Episode episode = new Episode();

  /** The terms are the likeliest first; after is the new period's own slope. */
  record Found(double statistic, List<AlertTerm> terms) {}

  /** The rows are what the effects leave of the period's. */
  Optional<Found> check(
      PanelMethod.Within now,
      Period period,
      List<double[]> rows,
      double fading,
      double[] rounding,
      double falseAlarmEvery) {
    CoefficientLayout layout = period.layout();
    int width = layout.size();
    past.fade(fading);
    DMatrixRMaj old = past.products(width);
    double oldRows = past.weight();
    past = CrossProducts.of(now.products(), now.degrees());
    // A difference of sums has the rounding of the larger.
    double[] references =
        IntStream.range(0, width)
            .mapToDouble(i -> Math.max(rounding[i], now.products().get(i, i)))
            .toArray();
    NormalEquations before = new NormalEquations(old, references);
    NormalEquations after =
        new NormalEquations(CommonOps_DDRM.subtract(now.products(), old, null), references);
    NormalEquations both = new NormalEquations(now.products(), references);
    int tested = before.rank() + after.rank() - both.rank();
    double degrees = now.degrees() - before.rank() - after.rank();
    double noise =
        Math.max(
            (before.squares() + after.squares()) / degrees,
            1e-13 * now.products().get(0, 0) / degrees);
    double statistic =
        Math.max(0, both.squares() - before.squares() - after.squares()) / tested / noise;
    double pValue =
        oldRows - before.rank() < START_UP || tested <= 0 || !(noise > 0)
            ? Double.NaN
            : TailProbability.fisher(statistic, tested, degrees);
    boolean begins =
        !Double.isNaN(pValue)
            && episode.begins(
                pValue >= ORDINARY,
                () -> {
                  if (pValue * falseAlarmEvery > 1) {
                    return false;
                  }
                  ResidualHistory.Inflation inflation =
                      ResidualHistory.of(
                          period.units(),
                          rows.stream()
                              .mapToDouble(row -> before.residual(row) - after.residual(row))
                              .toArray(),
                          noise);
                  return TailProbability.fisher(
                              statistic / inflation.ratio(), tested, inflation.degrees())
                          * falseAlarmEvery
                      <= 1;
                });
    for (int row = 0; row < rows.size(); row++) {
      // A unit's first row is all taken by its effect.
      if (Arrays.stream(rows.get(row)).anyMatch(value -> value != 0)) {
        ResidualHistory.remember(
            period.units().get(row), period.at().step(), both.residual(rows.get(row)));
      }
    }
    if (!begins) {
      return Optional.empty();
    }
    return Optional.of(
        new Found(
            statistic * tested / 2,
            IntStream.range(1, width)
                .boxed()
                .sorted(
                    Comparator.comparingDouble(
                        i ->
                            after.inverse(i, i) > 0
                                ? -Math.abs(after.value(i) - before.value(i))
                                    / Math.sqrt(after.inverse(i, i))
                                : 0))
                .limit(10)
                .map(
                    i ->
                        new AlertTerm(
                            layout.name(i),
                            before.determines(i) ? before.value(i) : null,
                            after.determines(i) ? after.value(i) : null,
                            after.determines(i) ? Math.sqrt(noise * after.inverse(i, i)) : null))
                .toList()));
  }
}
