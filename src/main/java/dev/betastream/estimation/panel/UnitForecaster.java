package dev.betastream.estimation.panel;

import dev.betastream.estimation.component.Coefficients;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.equation.Equation;
import dev.betastream.estimation.equation.Noise;
import dev.betastream.estimation.forecast.Forecaster;
import dev.betastream.kalman.Arima;
import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.StateSpaceBlock;
import dev.betastream.records.Forecast;
import dev.betastream.records.Horizon;
import java.util.List;
import org.ejml.data.DMatrixRMaj;

/** Forecasts one unit of a panel, as a regression that has the unit's own coefficients. */
final class UnitForecaster {
  private final Forecaster forecaster;

  UnitForecaster(RowBuilder rowBuilder) {
    forecaster = new Forecaster(rowBuilder);
  }

  Forecast forecast(
      String series, PanelTotals totals, PanelMethod.Solution solution, UnitState unit) {
    PanelMethod.UnitCoefficients own = solution.of(unit);
    boolean known =
        own.degrees() > 0.5
            && own.noise() >= 0
            && Double.isFinite(own.coefficients().mean(0) + own.coefficients().variance(0));
    Dynamics dynamics =
        unit.history.layout().freeParameters().dynamics(new double[0], new double[0]);
    if (known && solution.holdsTimeEffect()) {
      dynamics =
          dynamics.with(
              0,
              new StateSpaceBlock(
                  new Arima(
                      List.of(),
                      1,
                      List.of(),
                      DMatrixRMaj.wrap(1, 1, new double[] {totals.timeDrift(own)}),
                      null,
                      null)));
    }
    KalmanFilter filter =
        known ? KalmanFilter.knowing(dynamics, own.coefficients()) : KalmanFilter.start(dynamics);
    Noise noise = new Noise.Fixed(known ? own.noise() : 1, 1, Math.max(1, own.degrees()), 1);
    Forecast forecast =
        forecaster.forecast(
            series,
            unit.history,
            new Equation(Coefficients.from(filter, coefficient -> 0), List.of(), noise),
            null);
    forecast.setUnit(unit.name);
    for (Horizon horizon : forecast.getHorizons()) {
      for (int place = 0; place < unit.history.layout().size(); place++) {
        if (own.isAbsorbed().test(unit.history.layout().reported(place))) {
          horizon.getCoefficients().get(place).setValue(null);
          horizon.getCoefficients().get(place).setStdError(null);
        }
      }
    }
    return forecast;
  }
}
