package dev.betastream.kalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Independent random walks may use the plain matrix; the same as one joint block never do. */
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
