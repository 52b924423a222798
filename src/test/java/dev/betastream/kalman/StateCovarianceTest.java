package dev.betastream.kalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Independent coefficients may use the plain matrix, and a joint block never does. */
@Tag("core")
class StateCovarianceTest {
  static IntStream seeds() {
    return IntStream.range(0, 60);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void thePlainFormAgreesWithTheFactorsWhateverComes(int seed) {
    Random random = new Random(seed);
    int size = 2 + random.nextInt(7);
    double[] units = random.doubles(size).map(u -> StrictMath.pow(10, 16 * u - 8)).toArray();
    double drift = StrictMath.pow(10, 2 - 12 * random.nextDouble());
    double[] variances = Arrays.stream(units).map(unit -> drift / unit / unit).toArray();
    Dynamics apart =
        new Dynamics(Arrays.stream(variances).mapToObj(StateCovarianceTest::walk).toList());
    KalmanFilter fast = KalmanFilter.start(apart);
    KalmanFilter factored = KalmanFilter.start(new Dynamics(List.of(walk(variances))));
    for (int row = 0; row < 3000; row++) {
      // Stretches of near collinearity, long gaps, many rows in one step, and rows with little
      // noise.
      double spread = row / 500 % 2 == 0 ? 1 : 1e-3;
      long steps = random.nextInt(300) == 0 ? 100_000 : row % 700 > 600 ? 0 : 1;
      double noise = random.nextInt(100) == 0 ? 1e-9 : 1;
      double[] x =
          Arrays.stream(units).map(unit -> unit * (1 + spread * random.nextGaussian())).toArray();
      double y = random.nextGaussian();
      for (KalmanFilter filter : List.of(fast, factored)) {
        filter.advance(steps);
        if (row % 2 == 0) {
          filter.predict(x);
        }
        filter.update(x, y, noise);
      }
      if (row > size && row % 10 == 0) {
        assertAgree(fast.coefficients(), factored.coefficients());
        fast = stored(fast);
      }
    }
  }

  /** A joint block, which no row observes, keeps the second filter on its factors. */
  @ParameterizedTest
  @MethodSource("seeds")
  void otherDynamicsAgreeWithTheFactorsToo(int seed) {
    Random random = new Random(seed);
    int size = 1 + random.nextInt(6);
    double[] units = random.doubles(size).map(u -> StrictMath.pow(10, 16 * u - 8)).toArray();
    double drift = StrictMath.pow(10, -5 * random.nextDouble());
    List<StateSpaceBlock> blocks = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      blocks.add(process((seed + i) % 7, drift / units[i] / units[i], random));
    }
    KalmanFilter fast = KalmanFilter.start(new Dynamics(blocks));
    DMatrixRMaj identity = CommonOps_DDRM.identity(2);
    Arima.Prior known = new Arima.Prior(new DMatrixRMaj(2, 1), identity);
    blocks.add(new StateSpaceBlock(new Arima(List.of(), 1, List.of(), identity, null, known)));
    KalmanFilter factored = KalmanFilter.start(new Dynamics(blocks));
    int plainRows = 0;
    for (int row = 0; row < 1500; row++) {
      double spread = row / 300 % 2 == 0 ? 1 : 1e-3;
      long steps = random.nextInt(300) == 0 ? 20 : row % 700 > 650 ? 0 : 1;
      double noise = random.nextInt(300) == 0 ? 1e-9 : 1;
      double[] x =
          Arrays.stream(units).map(unit -> unit * (1 + spread * random.nextGaussian())).toArray();
      double y = random.nextGaussian();
      fast.advance(steps);
      fast.update(x, y, noise);
      factored.advance(steps);
      factored.update(Arrays.copyOf(x, size + 2), y, noise);
      plainRows += fast.covariance.isPlain() ? 1 : 0;
      if (row > 3 * size && row % 10 == 0) {
        assertAgree(fast.coefficients(), factored.coefficients());
        fast = stored(fast);
      }
    }
    assertThat(factored.covariance.isPlain()).isFalse();
    assertThat(plainRows > 300).as("often plain").isEqualTo(size > 1 || seed % 7 != 0);
  }

  private static StateSpaceBlock process(int kind, double variance, Random random) {
    List<DMatrixRMaj> none = List.of();
    List<DMatrixRMaj> ar = List.of(CommonOps_DDRM.diag(0.3 + 0.69 * random.nextDouble()));
    List<DMatrixRMaj> ma = List.of(CommonOps_DDRM.diag(-0.1 - 0.8 * random.nextDouble()));
    DMatrixRMaj shocks = CommonOps_DDRM.diag(variance);
    return new StateSpaceBlock(
        switch (kind) {
          case 0 -> Arima.CONSTANT;
          case 1 -> new Arima(none, 1, none, shocks, null, null);
          case 2 -> new Arima(ar, 0, none, shocks, null, null);
          case 3 -> new Arima(ar, 0, none, shocks, new DMatrixRMaj(1, 1), null);
          case 4 -> new Arima(ar, 0, ma, shocks, null, null);
          case 5 -> new Arima(ar, 1, ma, shocks, null, null);
          default -> new Arima(none, 2, none, shocks, null, null);
        });
  }

  @Test
  void itIsPlainOnlyWhileThatIsSafe() {
    StateCovariance covariance =
        new StateCovariance(UdFactor.of(new Moments(new double[2], new double[] {1, 0.5, 0.5, 1})));
    double[] scratch = new double[2];
    covariance.drift(new double[] {0.01, 0}, 1, scratch);
    assertThat(covariance.isPlain()).as("with a constant").isFalse();
    covariance.drift(new double[] {0.01, 0.01}, 1, scratch);
    assertThat(covariance.isPlain()).isTrue();
    assertThat(covariance.entry(0, 1)).isCloseTo(0.5, within(1e-15));

    double[] row = {1, 1};
    covariance.observe(row, 1e-20, scratch, covariance.times(row, scratch));
    assertThat(covariance.isPlain()).as("after a row with next to no noise").isFalse();
    assertThat(covariance.times(row, scratch)).isCloseTo(1e-20, withinPercentage(1e-6));
  }

  private static void assertAgree(Moments actual, Moments expected) {
    for (int i = 0; i < actual.size(); i++) {
      double spread = Math.sqrt(expected.variance(i));
      assertThat(actual.mean(i))
          .isCloseTo(expected.mean(i), within(1e-9 * (spread + Math.abs(expected.mean(i)))));
      for (int j = 0; j <= i; j++) {
        assertThat(actual.covariance(i, j))
            .isCloseTo(
                expected.covariance(i, j), within(1e-9 * spread * Math.sqrt(expected.variance(j))));
      }
    }
  }

  private static KalmanFilter stored(KalmanFilter filter) {
    return FilterMapper.restore(FilterMapper.toStored(filter), filter.dynamics());
  }

  private static StateSpaceBlock walk(double... variances) {
    return new StateSpaceBlock(
        new Arima(List.of(), 1, List.of(), CommonOps_DDRM.diag(variances), null, null));
  }
}
