package dev.betastream.estimation.panel;

import static dev.betastream.Models.results;
import static dev.betastream.estimation.panel.PanelTest.PANEL;
import static dev.betastream.estimation.panel.PanelTest.records;
import static dev.betastream.estimation.panel.PanelTest.rows;
import static org.assertj.core.api.Assertions.assertThat;

import dev.betastream.records.Alert;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PanelAlertsTest {
  private static final int PERIODS = 2000;

  /**
   * Units whose sizes differ by a factor of e to the spread, and whose errors and regressors follow
   * common factors.
   */
  private static List<String> roughPanel(int units, double spread, double common) {
    Random random = new Random(units);
    double[] sizes =
        DoubleStream.generate(() -> Math.exp(spread * random.nextGaussian()))
            .limit(units)
            .toArray();
    double[] loadings =
        DoubleStream.generate(() -> common * (0.5 + random.nextGaussian())).limit(units).toArray();
    List<double[]> rows = new ArrayList<>();
    for (int t = 0; t < PERIODS; t++) {
      double ofErrors = random.nextGaussian();
      double ofRegressors = random.nextGaussian();
      for (int u = 0; u < units; u++) {
        double x = sizes[u] * (loadings[u] * ofRegressors + random.nextGaussian());
        rows.add(
            new double[] {
              t, u, x, u + 2 * x + sizes[u] * (loadings[u] * ofErrors + random.nextGaussian())
            });
      }
    }
    return records(rows);
  }

  @ParameterizedTest
  @CsvSource({
    "effects: unit, 40, 1, 0",
    "effects: unit, 40, 0, 1",
    "effects: both, 40, 1, 1",
    "effects: time, 6, 1, 1",
    "estimator: random, 6, 1, 2",
    "estimator: sur, 6, 1, 2"
  })
  void unequalOrCorrelatedErrorsRaiseNoMoreAlertsThanPromised(
      String keys, int units, double spread, double common) {
    int alerts =
        results(
                Alert.class,
                PANEL + keys + "\nforecast: {horizon: 0}\nalerts: {false-alarm-every: 100}",
                roughPanel(units, spread, common))
            .size();

    assertThat(alerts).isLessThan(PERIODS / 100 * 3 / 2);
  }

  @Test
  void aYoungPanelOfManyUnitsStillTellsOfALargeChange() {
    assertThat(
            results(
                Alert.class,
                PANEL + "effects: both",
                records(rows(1, 500, 8, 0.1, t -> t < 6 ? 2 : 3))))
        .singleElement()
        .satisfies(alert -> assertThat(alert.getIndex()).isEqualTo(6));
  }
}
