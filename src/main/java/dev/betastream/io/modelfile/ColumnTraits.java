package dev.betastream.io.modelfile;

import static java.util.Objects.requireNonNull;

import dev.betastream.io.datafile.ColumnSurvey;
import dev.betastream.model.text.DecimalParser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a file's first rows show of its series: counts, cycles, trends, and numbers that are codes.
 */
final class ColumnTraits {
  /** Counts whose median is above this are served as well by a normal distribution. */
  private static final int FEW = 20;

  private static final int MOST_CODES = 24;
  private static final int MOST_SERIES = 200;

  /** An F statistic that chance seldom gives. */
  private static final double CLEAR = 4;

  private final ColumnSurvey survey;

  /**
   * The share of the series in which a cycle or a trend must show. One that is absent costs little.
   */
  private static final double SOME = 0.2;

  private final double[] responses;

  /** By series, the longest first: its rows that have a response. */
  private final List<int[]> bySeries;

  // Those of the longest series, and their responses.
  private final int[] rows;
  private final double[] values;

  ColumnTraits(ColumnSurvey survey, List<String> series, String response) {
    this.survey = survey;

    responses = numbers(response);
    bySeries =
        IntStream.range(0, responses.length)
            .filter(row -> !Double.isNaN(responses[row]))
            .boxed()
            .collect(
                Collectors.groupingBy(
                    row ->
                        series.stream()
                            .map(survey.columns::get)
                            .map(cells -> cells == null ? "" : cells.get(row))
                            .toList(),
                    LinkedHashMap::new,
                    Collectors.toList()))
            .values()
            .stream()
            .map(each -> each.stream().mapToInt(Integer::intValue).toArray())
            .sorted(Comparator.comparingInt(each -> -each.length))
            .limit(MOST_SERIES)
            .toList();
    rows = bySeries.isEmpty() ? new int[0] : bySeries.get(0);
    values = Arrays.stream(rows).mapToDouble(row -> responses[row]).toArray();
  }

  /** The family that suits the response of all series, if that is not the Gaussian. */
  Optional<String> family() {
    double[] sorted =
        Arrays.stream(responses).filter(value -> !Double.isNaN(value)).sorted().toArray();
    if (sorted.length < FEW
        || sorted[0] < 0
        || sorted[sorted.length / 2] > FEW
        || Arrays.stream(sorted).anyMatch(value -> value % 1 != 0)) {
      return Optional.empty();
    }
    return Optional.of(sorted[sorted.length - 1] == 1 ? "binomial" : "negative-binomial");
  }

  /** Whether a straight line in time explains over half of the response, in some of the series. */
  boolean hasTrend(List<@Nullable Long> times) {
    return bySeries.stream()
            .filter(
                own -> {
                  int[] dated = Arrays.stream(own).filter(row -> times.get(row) != null).toArray();
                  double[] y = Arrays.stream(dated).mapToDouble(row -> responses[row]).toArray();
                  double[] x =
                      Arrays.stream(dated)
                          .mapToDouble(row -> (double) requireNonNull(times.get(row)))
                          .toArray();
                  return dated.length >= FEW / 2 && explainedByLine(x, y) > squares(y, i -> 0) / 2;
                })
            .count()
        > SOME * bySeries.size();
  }

  /** Those of these periods, shortest first, that some of the series follow. */
  List<Integer> cycles(List<Integer> periods, List<@Nullable Long> times, long stepMillis) {
    List<List<Integer>> found =
        bySeries.stream().map(own -> cyclesOf(own, periods, times, stepMillis)).toList();
    return periods.stream()
        .filter(
            period ->
                found.stream().filter(own -> own.contains(period)).count()
                    > SOME * bySeries.stream().filter(own -> own.length >= 3 * period).count())
        .toList();
  }

  /** Those that one series follows about its moving average. */
  private List<Integer> cyclesOf(
      int[] own, List<Integer> periods, List<@Nullable Long> times, long stepMillis) {
    NavigableMap<Long, Double> bySlot = new TreeMap<>();
    for (int row : own) {
      Long time = times.get(row);
      if (time != null) {
        bySlot.put(Math.round((double) time / (double) stepMillis), responses[row]);
      }
    }
    long[] slots = bySlot.keySet().stream().mapToLong(Long::longValue).toArray();
    double[] left = bySlot.values().stream().mapToDouble(Double::doubleValue).toArray();
    List<Integer> found = new ArrayList<>();
    for (int period : periods) {
      if (left.length < 3 * period) {
        break;
      }
      double[] sums = left.clone();
      Arrays.parallelPrefix(sums, Double::sum);
      int half = period / 2;
      double[] local =
          IntStream.range(half + 1, left.length - period + half + 1)
              .mapToDouble(
                  i -> left[i] - (sums[i - half - 1 + period] - sums[i - half - 1]) / period)
              .toArray();
      IntToDoubleFunction phase = i -> Math.floorMod(slots[i + half + 1], period);
      Map<Double, Double> means = means(local, phase);
      if (ratio(
              squares(local, i -> 0),
              squares(local, phase),
              means.size() - 1,
              local.length - means.size())
          > CLEAR) {
        found.add(period);
        Arrays.setAll(
            left, i -> left[i] - means.getOrDefault((double) Math.floorMod(slots[i], period), 0.0));
      }
    }
    return found;
  }

  /** Whether a column has a few whole values, whose effects are far from a straight line. */
  boolean isCode(String column) {
    double[] all = numbers(column);
    double[] codes = Arrays.stream(rows).mapToDouble(row -> all[row]).toArray();
    int levels = (int) Arrays.stream(all).distinct().count();
    if (levels < 3 || levels > MOST_CODES || Arrays.stream(all).anyMatch(code -> code % 1 != 0)) {
      return false;
    }
    double explained = explainedByLine(codes, values);
    double ofLine = squares(values, i -> 0) - explained;
    double ofLevels = squares(values, i -> codes[i]);
    // The levels must explain more beyond the line than the line does itself.
    return ratio(ofLine, ofLevels, levels - 2, values.length - levels) > CLEAR
        && ofLine - ofLevels > explained;
  }

  /** The sum of squares that a straight line in x explains of y. */
  private static double explainedByLine(double[] x, double[] y) {
    double mean = Arrays.stream(x).average().orElse(0);
    double product = IntStream.range(0, x.length).mapToDouble(i -> (x[i] - mean) * y[i]).sum();
    return product * product / squares(x, i -> 0);
  }

  private static double ratio(double without, double with, int added, int left) {
    return (without - with) / added / (with / left);
  }

  private static double squares(double[] values, IntToDoubleFunction group) {
    Map<Double, Double> means = means(values, group);
    return IntStream.range(0, values.length)
        .mapToDouble(i -> values[i] - means.getOrDefault(group.applyAsDouble(i), 0.0))
        .map(error -> error * error)
        .sum();
  }

  private static Map<Double, Double> means(double[] values, IntToDoubleFunction group) {
    return IntStream.range(0, values.length)
        .boxed()
        .collect(
            Collectors.groupingBy(
                group::applyAsDouble, Collectors.averagingDouble(i -> values[i])));
  }

  private double[] numbers(String column) {
    return survey.standardNumbers(column).stream()
        .mapToDouble(cell -> DecimalParser.parse(Objects.toString(cell, "")))
        .toArray();
  }
}
