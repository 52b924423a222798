package dev.betastream.benchmark;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.RunnerException;

/** The filter's arithmetic for each {@link Motion}, beside JDemetra+'s. */
@State(Scope.Thread)
public class MotionKernels {
  @Param({"2", "4", "8", "16"})
  public int coefficients;

  @Param public Motion motion;

  @Param({"BETASTREAM", "JDEMETRA"})
  public Contender contender;

  private Supplier<double[]> pass;

  @Setup
  public void prepare() {
    Contender.Problem problem = Contender.Problem.of(coefficients, Kernels.ROWS);
    pass =
        contender == Contender.BETASTREAM ? motion.betastream(problem) : motion.jdemetra(problem);
  }

  @Benchmark
  @OperationsPerInvocation(Kernels.ROWS)
  public double[] updates() {
    return pass.get();
  }

  static void compare(boolean quick, Figures figures) throws RunnerException {
    Contender.Problem problem = Contender.Problem.of(8, Kernels.ROWS);
    for (Motion motion : Motion.values()) {
      Kernels.requireSame(
          motion.betastream(problem).get(),
          motion.jdemetra(problem).get(),
          "JDemetra+ for " + motion);
    }
    Map<String, Double> ratios = new HashMap<>();
    for (RunResult result : Kernels.measure(MotionKernels.class, quick)) {
      var params = result.getParams();
      String what = params.getParam("coefficients") + " " + params.getParam("motion");
      Contender who = Contender.valueOf(params.getParam("contender"));
      double rate = result.getPrimaryResult().getStatistics().getPercentile(50);
      Figures.print("An update of " + what + " coefficients by " + who, 1e9 / rate, "ns");
      ratios.merge(
          what, who == Contender.BETASTREAM ? rate : 1 / rate, (one, other) -> one * other);
    }
    figures.ratio("dynamics_vs_jdemetra", Collections.min(ratios.values()));
  }
}
