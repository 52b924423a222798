package dev.betastream.analysis;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.ddogleg.optimization.FactoryOptimization;
import org.ddogleg.optimization.OptimizationException;
import org.ddogleg.optimization.UnconstrainedMinimization;
import org.ddogleg.optimization.functions.FunctionNtoN;
import org.ddogleg.optimization.functions.FunctionNtoS;
import org.ddogleg.optimization.trustregion.ConfigTrustRegion;

/** Climbs to a local maximum with DDogleg's trust-region BFGS, on numerical gradients. */
final class Climber {
  private static final int MOST_ITERATIONS = 500;
  private static final double DIFFERENCE = 1e-5;

  /** What the optimiser is told of a point that has no height. */
  private static final double ABYSS = 1e100;

  private final ToDoubleFunction<double[]> function;
  private final int dimensions;
  private double[] best;
  private double bestHeight;

  private Climber(ToDoubleFunction<double[]> function, double[] start) {
    this.function = function;
    dimensions = start.length;
    best = start.clone();
    bestHeight = function.applyAsDouble(start);
  }

  /** The highest point met, which is where no slope exceeds the tolerance if all goes well. */
  static Climber climb(ToDoubleFunction<double[]> function, double[] start, double tolerance) {
    Climber climber = new Climber(function, start);
    if (start.length > 0 && Double.isFinite(climber.bestHeight)) {
      climber.run(tolerance);
    }
    return climber;
  }

  double[] point() {
    return best.clone();
  }

  double height() {
    return bestHeight;
  }

  private void run(double tolerance) {
    ConfigTrustRegion settings = new ConfigTrustRegion();
    settings.regionInitial = 1;
    settings.regionMaximum = 4;
    UnconstrainedMinimization optimiser = FactoryOptimization.doglegBFGS(settings);
    optimiser.setFunction(new Depth(), new Slope(), -Double.MAX_VALUE);
    optimiser.initialize(best.clone(), 1e-15, tolerance);
    try {
      int iterations = 0;
      while (iterations < MOST_ITERATIONS && !optimiser.iterate()) {
        iterations++;
      }
    } catch (OptimizationException expected) {
      // Rounding has left no way up, and the best point so far stands.
    }
  }

  private double depth(double[] point) {
    if (!Arrays.stream(point).allMatch(Double::isFinite)) {
      return ABYSS;
    }
    double height = function.applyAsDouble(point);
    if (height > bestHeight) {
      bestHeight = height;
      best = Arrays.copyOf(point, dimensions);
    }
    return Double.isFinite(height) ? -height : ABYSS;
  }

  private final class Depth implements FunctionNtoS {
    @Override
    public int getNumOfInputsN() {
      return dimensions;
    }

    @Override
    public double process(double[] point) {
      return depth(point);
    }
  }

  private final class Slope implements FunctionNtoN {
    @Override
    public int getN() {
      return dimensions;
    }

    @Override
    public void process(double[] point, double[] slope) {
      double[] moved = Arrays.copyOf(point, dimensions);
      for (int i = 0; i < dimensions; i++) {
        moved[i] = point[i] + DIFFERENCE;
        double above = depth(moved);
        moved[i] = point[i] - DIFFERENCE;
        double below = depth(moved);
        moved[i] = point[i];
        slope[i] = Math.max(above, below) == ABYSS ? 0 : (above - below) / (2 * DIFFERENCE);
      }
    }
  }
}
