package dev.betastream.benchmark;

import dev.betastream.Simulation;
import dev.betastream.records.Alert;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Measures the table in docs/alerts.md. */
final class AlertTable {
  private static final int SERIES = 400;
  private static final int CHANGE = 400;

  private AlertTable() {}

  static void print() {
    changes();
    falseAlarms();
  }

  private static void changes() {
    for (double size : new double[] {0.5, 1, 2, 3, 5}) {
      for (int term = 0; term < 2; term++) {
        int shifted = term;
        change(
            (term == 0 ? "level" : "slope") + " +" + size,
            term == 0 ? "intercept" : "x1",
            seed -> quiet(seed).noisy().shifted(shifted, CHANGE, size));
      }
    }
    for (double spread : new double[] {1.5, 2, 4, 0.05}) {
      change(
          "noise x" + spread,
          "noiseVariance",
          seed -> quiet(seed).noisy(row -> row < CHANGE ? 1 : spread));
    }
  }

  private static void falseAlarms() {
    falseAlarms("still", seed -> new Simulation(seed, 5000, 3).noisy());
    falseAlarms("drift 0.003", seed -> new Simulation(seed, 5000, 3).drifting(0.003).noisy());
    falseAlarms("drift 0.1", seed -> new Simulation(seed, 5000, 3).drifting(0.1).noisy());
    falseAlarms("eight terms", seed -> new Simulation(seed, 5000, 8).drifting(1e-4).noisy());
    falseAlarms("heavy tails", seed -> new Simulation(seed, 5000, 3).drifting(1e-4).heavyTailed());
  }

  private static Simulation quiet(int seed) {
    return new Simulation(seed, CHANGE + 100, 3).drifting(1e-5);
  }

  private static void change(String name, String cause, IntFunction<Simulation> data) {
    List<Alert> first =
        IntStream.range(0, SERIES)
            .parallel()
            .boxed()
            .flatMap(
                seed ->
                    data.apply(seed).changes("").stream()
                        .filter(alert -> alert.getStep() > CHANGE)
                        .limit(1))
            .toList();

    long median =
        first.stream().mapToLong(Alert::getStep).sorted().toArray()[first.size() / 2] - CHANGE;
    long right =
        first.stream().filter(alert -> alert.getTerms().get(0).getName().equals(cause)).count();
    System.out.printf(
        "| %s | %d%% | %d | %d%% |%n",
        name, 100 * first.size() / SERIES, median, 100 * right / first.size());
  }

  private static void falseAlarms(String name, IntFunction<Simulation> data) {
    StringBuilder line = new StringBuilder("| no change, " + name);
    for (int every : new int[] {1000, 10_000, 100_000}) {
      List<Alert> all =
          IntStream.range(0, SERIES)
              .parallel()
              .boxed()
              .flatMap(
                  seed ->
                      data
                          .apply(seed)
                          .run(Alert.class, "alerts: {false-alarm-every: " + every + "}")
                          .stream())
              .toList();
      long outliers = all.stream().filter(alert -> alert.getKind().equals("outlier")).count();
      double promised = SERIES * 5000.0 / every;
      line.append(
          " | %.1f, %.1f"
              .formatted(
                  (double) (all.size() - outliers) / promised, (double) outliers / promised));
    }
    System.out.println(line + " |");
  }
}
