package dev.betastream.kalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class KalmanFilterTest {
  static IntStream seeds() {
    return IntStream.range(0, 40);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void agreesWithTheTextbookFilterFromAStationaryStart(int seed) {
    compare(new Random(seed), false, 0, 1e-10);
  }

  /**
   * The textbook's large variance is only near infinity, and costs it digits, hence the tolerance.
   */
  @ParameterizedTest
  @MethodSource("seeds")
  void agreesWithTheTextbookFilterFromADiffuseStart(int seed) {
    compare(new Random(seed), true, 30, 1e-5);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void covariancesStayPositiveSemidefiniteOnNastyData(int seed) {
    Random random = new Random(seed);
    KalmanFilter filter = start(processes(random, true));
    int count = filter.dynamics().coefficients();
    double[] base = random.doubles(count).map(u -> StrictMath.pow(10, 18 * u - 6)).toArray();
    for (int row = 0; row < 300; row++) {
      double spread = row < 30 ? 1 : 1e-7;
      filter.advance(random.nextInt(20) == 0 ? 1_000_000 : 1);
      filter.update(
          Arrays.stream(base).map(b -> b * (1 + spread * random.nextGaussian())).toArray(),
          random.nextGaussian(),
          1e-8);
      Moments moments = filter.coefficients();
      DMatrixRMaj covariance = new DMatrixRMaj(count, count);
      for (int i = 0; i < count * count; i++) {
        double entry = moments.covariance(i / count, i % count);
        covariance.set(i, Double.isNaN(entry) ? 0 : entry);
      }
      assertThat(Arima.isCovariance(covariance)).as("row %d", row).isTrue();
    }
  }

  @Test
  void aVastGapForgetsAStationaryCoefficientAndWidensARandomWalk() {
    KalmanFilter filter =
        start(
            List.of(
                new Arima(List.of(scalar(0.5)), 0, List.of(), scalar(3), scalar(7), null),
                randomWalk(2)));
    filter.update(new double[] {0, 1}, 5, 1);
    filter.update(new double[] {1, 0}, 100, 1);
    filter.advance(1_000_000_000_000L);
    Moments moments = filter.coefficients();
    assertThat(moments.mean(0)).isEqualTo(7);
    assertThat(moments.variance(0)).isCloseTo(4, within(1e-12));
    assertThat(moments.variance(1)).isCloseTo(2e12 + 1, within(1e-2));
  }

  @Test
  void aPriorIsTheDistributionAtTheFirstRecord() {
    var prior = new Arima.Prior(scalar(5), scalar(0.25));
    List<DMatrixRMaj> half = List.of(scalar(0.5));
    for (Arima process :
        List.of(
            new Arima(half, 0, half, scalar(1), null, prior),
            new Arima(half, 0, List.of(), scalar(1), scalar(2), prior),
            new Arima(half, 2, half, scalar(1), null, prior))) {
      Moments moments = start(List.of(process)).coefficients();
      assertThat(moments.mean(0)).isEqualTo(5);
      assertThat(moments.variance(0)).isCloseTo(0.25, within(1e-14));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.01})
  void aStuckRegressorIsUnknownUntilItMoves(double drift) {
    Random random = new Random(1);
    KalmanFilter filter = start(List.of(randomWalk(drift), randomWalk(drift), randomWalk(0)));
    for (int row = 0; row < 20_000; row++) {
      double free = random.nextGaussian();
      filter.advance(1);
      filter.update(new double[] {1, 3.7, free}, 1 + 2 * 3.7 + 3 * free, 1);
    }
    assertThat(filter.coefficients().mean(1)).isNaN();
    assertThat(filter.coefficients().mean(2)).isCloseTo(3, within(1e-10));
    assertThat(filter.predict(new double[] {1, 3.7, 0})).isTrue();
    assertThat(filter.predict(new double[] {1, 3.8, 0})).isFalse();
    filter.update(new double[] {1, 3.8, 0}, 1 + 2 * 3.8, 1);
    assertThat(filter.coefficients().mean(1)).isCloseTo(2, within(1e-9));
  }

  @Test
  void aColumnThatIsTheSumOfTwoOthersHarmsNothingElse() {
    Random random = new Random(2);
    KalmanFilter full = start(Collections.nCopies(5, randomWalk(0)));
    KalmanFilter reduced = start(Collections.nCopies(4, randomWalk(0)));
    for (int row = 0; row < 5000; row++) {
      int a = 100_000 + random.nextInt(1000);
      int b = random.nextInt(1000);
      double free = random.nextGaussian();
      double y = random.nextGaussian();
      full.update(new double[] {1, free, a / 1e3, b / 1e3, (a + b) / 1e3}, y, 1);
      reduced.update(new double[] {1, free, a / 1e3, b / 1e3}, y, 1);
    }
    for (int i = 0; i < 2; i++) {
      assertThat(full.coefficients().mean(i))
          .isCloseTo(reduced.coefficients().mean(i), withinPercentage(1e-6));
      assertThat(full.coefficients().variance(i))
          .isCloseTo(reduced.coefficients().variance(i), withinPercentage(1e-6));
    }
    assertThat(IntStream.range(2, 5).mapToDouble(full.coefficients()::mean))
        .allMatch(value -> value.isNaN());
  }

  /** A year's harmonics are all but collinear over its first days, which must leave no trace. */
  @Test
  void aBadlyConditionedStartCostsNoDigitsLater() {
    Random random = new Random(3);
    KalmanFilter filter = start(Collections.nCopies(11, randomWalk(0)));
    SimpleMatrix design = new SimpleMatrix(500, 11);
    SimpleMatrix response = new SimpleMatrix(random.doubles(500).toArray());
    for (int row = 0; row < 500; row++) {
      double angle = 2 * Math.PI * row / 365.25;
      double[] x =
          IntStream.range(0, 11)
              .mapToDouble(
                  j -> j % 2 == 0 ? Math.cos(angle * j / 2) : Math.sin(angle * (j + 1) / 2))
              .toArray();
      design.setRow(row, 0, x);
      filter.update(x, response.get(row), 1);
    }
    SimpleMatrix leastSquares = design.solve(response);
    for (int i = 0; i < 11; i++) {
      assertThat(filter.coefficients().mean(i)).isCloseTo(leastSquares.get(i), within(1e-12));
    }
  }

  @Test
  void aStepAllocatesNothing() {
    Random random = new Random(4);
    List<Arima> processes = new ArrayList<>(processes(random, true));
    processes.add(randomWalk(1));
    KalmanFilter filter = start(processes);
    double[] x = new double[filter.dynamics().coefficients()];
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = 0;
    for (int row = 0; row < 11_000; row++) {
      if (row == 1000) {
        before = threads.getCurrentThreadAllocatedBytes();
      }
      // The last regressor stays zero, so the diffuse part is at work throughout.
      for (int i = 0; i < x.length - 1; i++) {
        x[i] = random.nextDouble();
      }
      filter.advance(1 + row % 3);
      filter.predict(x);
      filter.update(x, random.nextDouble(), 1);
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before)
        .as("bytes in 10,000 steps")
        .isLessThan(10_000);
  }

  private static void compare(Random random, boolean diffuse, int firstRow, double tolerance) {
    List<Arima> processes = processes(random, diffuse);
    KalmanFilter fast = start(processes);
    TextbookFilter plain = new TextbookFilter(processes, 1e8);
    int count = fast.dynamics().coefficients();
    for (int row = 0; row < 200; row++) {
      int gap = row > 0 && random.nextInt(10) == 0 ? random.nextInt(25) : Math.min(row, 1);
      fast.advance(gap);
      IntStream.range(0, gap).forEach(step -> plain.advance());
      double[] x = DoubleStream.generate(random::nextGaussian).limit(count).toArray();
      double y = 3 * random.nextGaussian();
      fast.update(x, y, 0.7);
      plain.update(x, y, 0.7);
      if (row >= firstRow) {
        assertClose(
            fast.coefficients(), plain.coefficients(), plain.coefficientCovariance(), tolerance);
      }
    }
  }

  private static void assertClose(
      Moments actual, SimpleMatrix mean, SimpleMatrix covariance, double tolerance) {
    for (int i = 0; i < actual.size(); i++) {
      double spread = Math.sqrt(covariance.get(i, i));
      assertThat(actual.mean(i))
          .isCloseTo(mean.get(i), within(tolerance * (spread + Math.abs(mean.get(i)))));
      for (int j = 0; j < actual.size(); j++) {
        assertThat(actual.covariance(i, j))
            .isCloseTo(
                covariance.get(i, j), within(tolerance * spread * Math.sqrt(covariance.get(j, j))));
      }
    }
  }

  /** One to three blocks of one or two coefficients, with random orders. */
  static List<Arima> processes(Random random, boolean diffuse) {
    List<Arima> processes = new ArrayList<>();
    for (int blocks = 1 + random.nextInt(3); blocks > 0; blocks--) {
      int terms = 1 + random.nextInt(2);
      Supplier<SimpleMatrix> matrix =
          () -> SimpleMatrix.random_DDRM(terms, terms, -0.3 / terms, 0.3 / terms, random);
      SimpleMatrix root = matrix.get();
      processes.add(
          new Arima(
              Stream.generate(matrix).limit(random.nextInt(4)).map(SimpleMatrix::getDDRM).toList(),
              diffuse ? random.nextInt(3) : 0,
              Stream.generate(matrix).limit(random.nextInt(4)).map(SimpleMatrix::getDDRM).toList(),
              root.mult(root.transpose()).getDDRM(),
              diffuse ? null : new DMatrixRMaj(terms, 1),
              null));
    }
    return processes;
  }

  private static KalmanFilter start(List<Arima> processes) {
    return KalmanFilter.start(new Dynamics(processes.stream().map(StateSpaceBlock::new).toList()));
  }

  private static Arima randomWalk(double variance) {
    return new Arima(List.of(), 1, List.of(), scalar(variance), null, null);
  }

  private static DMatrixRMaj scalar(double value) {
    return new DMatrixRMaj(new double[] {value});
  }
}
