package dev.betastream.io.modelfile;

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
 * What a file's first rows show of its longest series: counts, cycles, and numbers that are codes.
 */
final class ColumnTraits {
  /** Counts whose median is above this are served as well by a normal distribution. */
  private static final int FEW = 20;

  private static final int MOST_CODES = 24;

  /** An F statistic that chance seldom gives. */
  private static final double CLEAR = 4;

  private final ColumnSurvey survey;
  private final String response;

  /** The rows of that series that have a response. */
  private final int[] rows;

  private final double[] values;

  ColumnTraits(ColumnSurvey survey, List<String> series, String response) {
    this.survey = survey;
    this.response = response;
    double[] all = numbers(response);
    rows =
        IntStream.range(0, all.length)
            .filter(row -> !Double.isNaN(all[row]))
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
            .max(Comparator.comparingInt(List::size))
            .orElse(List.of())
            .stream()
            .mapToInt(Integer::intValue)
            .toArray();
    values = Arrays.stream(rows).mapToDouble(row -> all[row]).toArray();
  }

  /** The family that suits the response of all series, if that is not the Gaussian. */
  Optional<String> family() {
    double[] sorted =
        Arrays.stream(numbers(response)).filter(value -> !Double.isNaN(value)).sorted().toArray();
    if (sorted.length < FEW
        || sorted[0] < 0
        || sorted[sorted.length / 2] > FEW
        || Arrays.stream(sorted).anyMatch(value -> value % 1 != 0)) {
      return Optional.empty();
    }
    return Optional.of(sorted[sorted.length - 1] == 1 ? "binomial" : "negative-binomial");
  }

  /** Those of these periods, shortest first, that the response follows about its moving average. */
  List<Integer> cycles(List<Integer> periods, List<@Nullable Long> times, long stepMillis) {
    NavigableMap<Long, Double> bySlot = new TreeMap<>();
    for (int i = 0; i < rows.length; i++) {
      Long time = times.get(rows[i]);
      if (time != null) {
        bySlot.put(Math.round((double) time / (double) stepMillis), values[i]);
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
    double meanCode = Arrays.stream(codes).average().orElse(0);
    double product =
        IntStream.range(0, codes.length).mapToDouble(i -> (codes[i] - meanCode) * values[i]).sum();
    double explained = product * product / squares(codes, i -> 0);
    double ofLine = squares(values, i -> 0) - explained;
    double ofLevels = squares(values, i -> codes[i]);
    // The levels must explain more beyond the line than the line does itself.
    return ratio(ofLine, ofLevels, levels - 2, values.length - levels) > CLEAR
        && ofLine - ofLevels > explained;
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
