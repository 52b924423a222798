package dev.betastream.regression;

import dev.betastream.kalman.Arima;
import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.Moments;
import dev.betastream.model.Model;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Drift;
import dev.betastream.records.Estimate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/** Puts the filter's numbers into the form of the records: formula order, and null for NaN. */
public final class Results {
  private Results() {}

  /** Makes a record's entry for one coefficient. */
  public interface Entry<T> {
    T of(String name, @Nullable Double value, @Nullable Double stdError);
  }

  public static @Nullable Double known(double value) {
    return Double.isFinite(value) ? Double.valueOf(value) : null;
  }

  /** An estimate with its place and coefficients; the caller adds what it knows of the row. */
  public static Estimate estimate(
      Model model, String series, Position position, Layout layout, Moments coefficients) {
    Estimate estimate = estimate(model, series, position);
    estimate.setCoefficients(coefficients(layout, coefficients, Coefficient::new));
    estimate.setCovariance(covariance(model, coefficients, layout::reported));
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

  public static <T> List<T> coefficients(Layout layout, Moments moments, Entry<T> entry) {
    List<T> entries = new ArrayList<>(layout.size());
    for (int place = 0; place < layout.size(); place++) {
      int i = layout.reported(place);
      entries.add(
          entry.of(layout.name(i), known(moments.mean(i)), known(Math.sqrt(moments.variance(i)))));
    }
    return entries;
  }

  /** Each coefficient's dynamics, with the variances that are not given multiplied by a unit. */
  public static List<Drift> dynamics(Layout layout, Dynamics dynamics, double unit) {
    List<Drift> drifts = new ArrayList<>(layout.size());
    for (int b = 0; b < dynamics.blocks(); b++) {
      Arima process = dynamics.block(b).process();
      boolean learnt = Double.isNaN(layout.motions().get(b).process().variance().get(0));
      for (int i = 0; i < process.terms(); i++) {
        drifts.add(
            new Drift(
                layout.name(drifts.size()),
                known(process.variance().get(i, i) * (learnt ? unit : 1)),
                diagonals(process.ar(), i),
                diagonals(process.ma(), i)));
      }
    }
    List<Drift> ordered = new ArrayList<>(layout.size());
    for (int place = 0; place < layout.size(); place++) {
      ordered.add(drifts.get(layout.reported(place)));
    }
    return ordered;
  }

  private static List<Double> diagonals(List<DMatrixRMaj> lags, int term) {
    return lags.isEmpty() ? List.of() : lags.stream().map(lag -> lag.get(term, term)).toList();
  }

  public static List<@Nullable Double> knownOf(int count, IntToDoubleFunction value) {
    List<@Nullable Double> values = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      values.add(known(value.applyAsDouble(i)));
    }
    return values;
  }

  public static @Nullable List<List<@Nullable Double>> covariance(
      Model model, Moments moments, IntUnaryOperator order) {
    if (!model.output().covariance()) {
      return null;
    }
    List<List<@Nullable Double>> rows = new ArrayList<>(moments.size());
    for (int i = 0; i < moments.size(); i++) {
      int row = order.applyAsInt(i);
      rows.add(knownOf(moments.size(), j -> moments.covariance(row, order.applyAsInt(j))));
    }
    return rows;
  }
}
