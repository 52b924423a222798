package dev.betastream;

import dev.betastream.engine.Engine;
import dev.betastream.engine.OrderedSeries;
import dev.betastream.engine.ResultKind;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Alert;
import dev.betastream.records.Forecast;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A made-up series: an intercept, standard normal regressors x1, x2, ..., and a response. */
public final class Simulation {
  public final double[][] x;
  public final double[] y;
  private final Random random;

  /** Every coefficient starts at one, and there is no noise yet. */
  public Simulation(long seed, int rows, int coefficients) {
    random = new Random(new SplittableRandom(seed).nextLong());
    x = new double[rows][coefficients];
    y = new double[rows];
    for (int t = 0; t < rows; t++) {
      Arrays.setAll(x[t], j -> j == 0 ? 1 : random.nextGaussian());
      y[t] = Arrays.stream(x[t]).sum();
    }
  }

  /** Adds an ARMA(1,1) process to a coefficient; a phi of one gives a random walk. */
  public Simulation moving(int coefficient, double phi, double theta, double variance) {
    double value = 0;
    double lastShock = 0;
    for (int t = 0; t < y.length; t++) {
      double shock = Math.sqrt(variance) * random.nextGaussian();
      value = phi * value + shock - theta * lastShock;
      lastShock = shock;
      y[t] += value * x[t][coefficient];
    }
    return this;
  }

  public Simulation drifting(double variance) {
    IntStream.range(0, x[0].length).forEach(j -> moving(j, 1, 0, variance));
    return this;
  }

  public Simulation noisy() {
    return noisy(row -> 1);
  }

  public Simulation noisy(IntToDoubleFunction spread) {
    Arrays.setAll(y, t -> y[t] + spread.applyAsDouble(t) * random.nextGaussian());
    return this;
  }

  /** Noise from Student's t with four degrees of freedom. */
  public Simulation heavyTailed() {
    return noisy(row -> Math.sqrt(-2 / StrictMath.log(random.nextDouble() * random.nextDouble())));
  }

  public Simulation shifted(int coefficient, int fromRow, double size) {
    IntStream.range(fromRow, y.length).forEach(t -> y[t] += size * x[t][coefficient]);
    return this;
  }

  /** Replaces each response by a function of its row and itself. */
  public Simulation shaped(DoubleBinaryOperator shape) {
    Arrays.setAll(y, t -> shape.applyAsDouble(t, y[t]));
    return this;
  }

  public String formula() {
    return "formula: y ~ 1"
        + IntStream.range(1, x[0].length).mapToObj(j -> " + x" + j).collect(Collectors.joining())
        + "\n";
  }

  /** The results of one kind under the plain formula and some more keys. */
  public <T> List<T> run(Class<T> type, String keys) {
    Model model = Models.model((keys.contains("formula") ? "" : formula()) + keys);
    Engine engine =
        ModelKinds.engine(model, type == Forecast.class ? Set.of(ResultKind.FORECASTS) : Set.of());
    OrderedSeries series = engine.start("all");
    List<T> results = new ArrayList<>();
    try {
      for (ParsedRecord reading : readings(model)) {
        Models.step(series, reading).stream()
            .filter(type::isInstance)
            .map(type::cast)
            .forEach(results::add);
      }
    } catch (Rejection e) {
      throw new AssertionError(e);
    }
    return results;
  }

  /** The alerts of a change in a coefficient or in the noise. */
  public List<Alert> changes(String keys) {
    return run(Alert.class, keys).stream()
        .filter(alert -> alert.getKind().endsWith("-change"))
        .toList();
  }

  public List<ParsedRecord> readings(Model model) {
    List<ParsedRecord> readings = new ArrayList<>();
    for (int t = 0; t < y.length; t++) {
      int row = t;
      double[] numbers =
          model.formula().numberFields().stream()
              .mapToDouble(
                  field ->
                      field.equals("y") ? y[row] : x[row][Integer.parseInt(field.substring(1))])
              .toArray();
      readings.add(new ParsedRecord(t, null, numbers, new String[0], false));
    }
    return readings;
  }
}
