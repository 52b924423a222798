package dev.betastream.benchmark;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What each of the service's Kafka settings is worth, against some other value of it. */
final class Settings {
  private static final int ROUNDS = 3;
  private static final List<Map<String, String>> OTHERS =
      List.of(
          Map.of("commit.interval.ms", "100"),
          Map.of("commit.interval.ms", "2000"),
          Map.of("batch.size", "16384"),
          Map.of("max.poll.records", "5000", "buffered.records.per.partition", "10000"),
          Map.of("send.buffer.bytes", "-1", "receive.buffer.bytes", "-1"),
          Map.of("compression.type", "lz4"),
          Map.of("processing.guarantee", "at_least_once"));

  private Settings() {}

  static void compare(Throughput throughput, Latency latency) throws Exception {
    for (Map<String, String> other : OTHERS) {
      double[] ratios = new double[ROUNDS];
      for (int round = 0; round < ROUNDS; round++) {
        ratios[round] =
            throughput.rate(Workload.GIVEN, null, other)
                / throughput.rate(Workload.GIVEN, null, Map.of());
      }
      Figures.print(new TreeMap<>(other).toString(), Figures.median(ratios), "of the rate");
    }
    double load = throughput.rate(Workload.GIVEN, null, Map.of()) / 2;
    for (String millis : List.of("100", "500", "2000")) {
      Figures.print(
          "99th percentile at half load, with commit.interval.ms " + millis,
          latency.worstPercent(load, null, Map.of("commit.interval.ms", millis)),
          "ms");
    }
  }
}
