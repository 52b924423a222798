package dev.betastream.benchmark;

import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** The filter's arithmetic beside its peers', under JMH, each in a process of its own. */
@State(Scope.Thread)
public class Kernels {
  static final int ROWS = 2000;

  @Param({"2", "4", "8", "16", "32"})
  public int coefficients;

  @Param public Contender contender;

  private Supplier<double[]> pass;

  @Setup
  public void prepare() {
    pass = contender.on(Contender.Problem.of(coefficients, ROWS));
  }

  @Benchmark
  @OperationsPerInvocation(ROWS)
  public double[] updates() {
    return pass.get();
  }

  static void compare(boolean quick, Figures figures) throws RunnerException {
    requireAgreement();

    Map<Integer, Map<Contender, Double>> rates = new TreeMap<>();
    for (RunResult result : measure(Kernels.class, quick)) {
      rates
          .computeIfAbsent(
              Integer.valueOf(result.getParams().getParam("coefficients")),
              size -> new EnumMap<>(Contender.class))
          .put(
              Contender.valueOf(result.getParams().getParam("contender")),
              result.getPrimaryResult().getStatistics().getPercentile(50));
    }
    rates.forEach(
        (size, each) ->
            each.forEach(
                (who, rate) ->
                    Figures.print(
                        "An update of " + size + " coefficients by " + who, 1e9 / rate, "ns")));
    figures.ratio("kernel_vs_jdemetra", worst(rates, Contender.JDEMETRA));
    figures.ratio("kernel_vs_ejml", worst(rates, Contender.EJML));
    Figures.print(
        "The same against EJML for one response", worst(rates, Contender.EJML_SCALAR), "");
    Figures.print("The same against Commons Math", worst(rates, Contender.COMMONS_MATH), "");
  }

  private static double worst(Map<Integer, Map<Contender, Double>> rates, Contender peer) {
    return rates.values().stream()
        .mapToDouble(each -> each.get(Contender.BETASTREAM) / each.get(peer))
        .min()
        .orElseThrow();
  }

  /** Times are comparable only if all solve the same problem. */
  private static void requireAgreement() {
    Contender.Problem problem = Contender.Problem.of(8, ROWS);
    double[] ours = Contender.BETASTREAM.on(problem).get();
    for (Contender peer : Contender.values()) {
      requireSame(ours, peer.on(problem).get(), peer);
    }
  }

  static Collection<RunResult> measure(Class<?> benchmark, boolean quick) throws RunnerException {
    TimeValue iteration = TimeValue.milliseconds(quick ? 200 : 1000);
    var options =
        new OptionsBuilder()
            .include(benchmark.getName())
            .forks(1)
            .warmupIterations(quick ? 5 : 3)
            .warmupTime(iteration)
            .measurementIterations(quick ? 3 : 5)
            .measurementTime(iteration)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    return new Runner(options.build()).run();
  }

  static void requireSame(double[] ours, double[] theirs, Object peer) {
    if (!IntStream.range(0, ours.length).allMatch(i -> Math.abs(ours[i] - theirs[i]) < 1e-10)) {
      throw new IllegalStateException(
          peer + " gives " + Arrays.toString(theirs) + ", not " + Arrays.toString(ours));
    }
  }
}
