package dev.betastream.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.io.wire.PlainJson;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Prints figures as they are measured, and keeps the ratios for the last line. */
final class Figures {
  private final Map<String, Double> ratios = new LinkedHashMap<>();

  static void print(String what, double value, String unit) {
    System.out.printf(
        Locale.ROOT,
        value < 100 ? "%-72s %,12.2f %s%n" : "%-72s %,9.0f    %s%n",
        what,
        value,
        unit);
  }

  static double median(double[] values) {
    double[] sorted = DoubleStream.of(values).sorted().toArray();
    return (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
  }

  /** Over rounds in which the two took turns. */
  static double medianRatio(double[] ours, double[] theirs) {
    return median(IntStream.range(0, ours.length).mapToDouble(i -> ours[i] / theirs[i]).toArray());
  }

  /** Notes a figure for the last line. Higher is better, but for a size in bytes. */
  void ratio(String name, double value) {
    print(name, value, "");
    ratios.put(name, Math.rint(value * 1000) / 1000);
  }

  String asJson() {
    return new String(PlainJson.toBytes(ratios), UTF_8);
  }
}
