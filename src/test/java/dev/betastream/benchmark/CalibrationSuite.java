package dev.betastream.benchmark;

import dev.betastream.Simulation;
import dev.betastream.records.Alert;
import dev.betastream.records.Estimate;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The simulated figures that the constants of learning and monitoring are set by. */
public final class CalibrationSuite implements Supplier<String> {
  static final String HEADER =
      "false, clean | false, young | false, rough | +1 sd found | noise x2 found | error, still |"
          + " error, drifting | error, AR(1)";
  private static final int SERIES = 60;

  @Override
  public String get() {
    return DoubleStream.of(
            alerts(seed -> new Simulation(seed, 2000, 3).noisy()),
            alerts(seed -> new Simulation(seed, 500, 3).drifting(0.1).noisy()),
            alerts(
                seed ->
                    new Simulation(seed, 2000, 1)
                        .heavyTailed()
                        .shaped((row, y) -> row % 96 < 40 ? y + 10 : y)),
            found(seed -> new Simulation(seed, 500, 3).noisy().shifted(1, 400, 1)),
            found(seed -> new Simulation(seed, 500, 3).noisy(row -> row < 400 ? 1 : 2)),
            error(seed -> new Simulation(seed, 600, 3).noisy(), ""),
            error(seed -> new Simulation(seed, 600, 3).drifting(0.05).noisy(), ""),
            error(
                seed -> new Simulation(seed, 600, 1).moving(0, 0.9, 0, 0.3).noisy(),
                "coefficients: {default: {dynamics: ar1}}"))
        .mapToObj("%.3f"::formatted)
        .collect(Collectors.joining(" | "));
  }

  /** Alerts for each series, all of them false. */
  private static double alerts(IntFunction<Simulation> data) {
    return mean(seed -> data.apply(seed).run(Alert.class, "").size());
  }

  private static double found(IntFunction<Simulation> data) {
    return mean(
        seed ->
            data.apply(seed).changes("").stream().anyMatch(alert -> alert.getStep() > 400) ? 1 : 0);
  }

  /** The mean squared prediction error from row 50 on, where the noise variance is one. */
  private static double error(IntFunction<Simulation> data, String keys) {
    return mean(
        seed ->
            data.apply(seed).run(Estimate.class, keys).stream()
                .skip(50)
                .mapToDouble(each -> each.getObserved() - each.getPredicted())
                .map(error -> error * error)
                .average()
                .orElseThrow());
  }

  private static double mean(IntToDoubleFunction figure) {
    return IntStream.range(0, SERIES).parallel().mapToDouble(figure).sum() / SERIES;
  }
}
