package dev.betastream.estimation.results;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.kalman.Arima;
import dev.betastream.kalman.Dynamics;
import dev.betastream.model.Model;
import dev.betastream.model.time.Position;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Drift;
import dev.betastream.records.Estimate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/** Puts the filter's numbers into the form of the records: formula order, and null for NaN. */
public final class ResultRecords {
  private ResultRecords() {}

  public static @Nullable Double known(double value) {
    return Double.isFinite(value) ? Double.valueOf(value) : null;
  }

  /** An estimate with its place and coefficients; the caller adds what it knows of the row. */
  public static Estimate estimate(
      Model model, String series, Position position, CoefficientTable coefficients) {
    Estimate estimate = estimate(model, series, position);
    estimate.setCoefficients(coefficients.entries(Coefficient::new));
    estimate.setCovariance(coefficients.covariance(model));
    return estimate;
  }

  /** An estimate with only its place. */
  public static Estimate estimate(Model model, String series, Position position) {
    Estimate estimate = new Estimate();
    estimate.setModel(model.name());
    estimate.setSeries(series);
    estimate.setTime(model.time().instantOf(position.slot()));
    estimate.setIndex(model.time().indexOf(position.slot()));
    estimate.setStep(position.step());
    return estimate;
  }

  /** Each coefficient's dynamics, with the variances that are not given multiplied by a unit. */
  public static List<Drift> dynamics(CoefficientLayout layout, Dynamics dynamics, double unit) {
    Drift[] drifts = new Drift[layout.size()];
    for (int b = dynamics.firstCoefficientBlock(), coefficient = 0; b < dynamics.blocks(); b++) {
      Arima declared =
          layout.declaredDynamics().get(b - dynamics.firstCoefficientBlock()).process();
      boolean learnt = Double.isNaN(declared.variance().get(0));
      for (int i = 0; i < declared.terms(); i++, coefficient++) {
        drifts[coefficient] =
            new Drift(
                layout.name(coefficient),
                known(dynamics.variance(b, i) * (learnt ? unit : 1)),
                declared.ar().isEmpty()
                    ? List.of()
                    : diagonals(dynamics.block(b).process().ar(), i),
                declared.ma().isEmpty()
                    ? List.of()
                    : diagonals(dynamics.block(b).process().ma(), i));
      }
    }
    List<Drift> ordered = new ArrayList<>(drifts.length);
    for (int place = 0; place < drifts.length; place++) {
      ordered.add(drifts[layout.reported(place)]);
    }
    return ordered;
  }

  private static List<Double> diagonals(List<DMatrixRMaj> lags, int term) {
    return lags.stream().map(lag -> lag.get(term, term)).toList();
  }

  public static List<List<Double>> rows(DMatrixRMaj matrix) {
    return Arrays.stream(matrix.get2DData())
        .map(row -> Arrays.stream(row).boxed().toList())
        .toList();
  }
}
