package dev.betastream.estimation.forecast;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.design.SingleRecordInputs;
import dev.betastream.estimation.equation.Equation;
import dev.betastream.estimation.equation.Outlook;
import dev.betastream.estimation.observation.Predictive;
import dev.betastream.estimation.observation.Reading;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.formula.Expression.Inputs;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import dev.betastream.records.Impact;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a regression would have done had nothing changed: its equation run ahead over real
 * regressors, learning nothing. A lag of the response is its own prediction. Where the response's
 * own units are not the formula's, the rows are taken to be as correlated as they are on the
 * formula's scale.
 */
public final class Counterfactual {
  private final Model model;
  private final InputHistory history;
  private final Outlook outlook;
  private final @Nullable CombinedPath path;
  private final double reach;

  /** The field that a lag of the response reads, or -1, and the longest such lag. */
  private final int laggedField;

  private final int longestLag;
  private final Deque<Lagged> lagged = new ArrayDeque<>();

  /**
   * By row: its standard deviation in the response's own units over that on the formula's scale;
   * zero if it does not count.
   */
  private final double[] scales;

  private int taken;
  private int forgotten;
  private double lastResponse;

  // Of the rows that count.
  private long rows;
  private double observed;
  private double expected;
  private double variance;

  /**
   * A row's place, and the lagged field's values where its prediction is higher and lower by delta.
   */
  private record Lagged(int index, long step, double above, double below, double delta) {}

  /**
   * Goes on from a history, which it changes.
   *
   * @param room the rows to come, with one for each step that has none
   * @param lastResponse what a lag reads until there is a prediction
   */
  public Counterfactual(
      Model model,
      InputHistory history,
      Equation equation,
      @Nullable ForecastCombination combination,
      int room,
      double lastResponse) {
    this.model = model;
    this.history = history;
    this.lastResponse = lastResponse;
    outlook = equation.outlook(room);
    path = combination == null ? null : new CombinedPath(combination, model, room);
    reach = outlook.reach(new ForecastIntervals(model).quantile());
    scales = new double[room];
    int[] lags = model.formula().longestLags();
    laggedField =
        IntStream.range(0, lags.length)
            .filter(field -> lags[field] > 0 && model.formula().response().forecasts(field))
            .findFirst()
            .orElse(-1);
    longestLag = laggedField < 0 ? 0 : lags[laggedField];
  }

  /**
   * Predicts the next record. Lags are carried across a gap with the regressors held.
   *
   * @param response on the formula's scale; NaN for none
   */
  public void take(ParsedRecord record, Position at, double response) throws Rejection {
    while (history.position().stepsUntil(at) > 1) {
      Position next = new Position(history.position().step() + 1, history.position().slot() + 1);
      predict(history.standIn(next.slot()), next, Double.NaN);
    }
    predict(record, at, response);
  }

  /** The totals so far. */
  public Impact impact(String series) {
    if (rows == 0) {
      return Impact.newBuilder().setSeries(series).setRows(0).build();
    }
    double effect = observed - expected;
    double error = Math.sqrt(variance);
    return new Impact(
        series,
        rows,
        ResultRecords.known(observed),
        ResultRecords.known(expected),
        ResultRecords.known(effect),
        ResultRecords.known(error),
        ResultRecords.known(effect - reach * error),
        ResultRecords.known(effect + reach * error),
        ResultRecords.known(effect / expected));
  }

  private void predict(ParsedRecord record, Position at, double response) throws Rejection {
    RegressionRow row = rowOf(record, at);
    if (row.elapsed > 0) {
      outlook.advance();
    }
    double[] feedback = feedback(record, at);
    Outlook.Step step = outlook.expect(row);
    Predictive own = outlook.respond(step, feedback);
    Inputs inputs = new SingleRecordInputs(null, at.slot(), model.time().isRegular());
    double mean = (path == null ? own : path.add(step, own, inputs)).mean();
    int now = taken++;
    if (!Double.isNaN(response + mean)) {
      count(
          now, response, mean, value -> model.formula().response().inOriginalUnits(value, inputs));
    }
    history.remember(record, at, history.layout());
    lastResponse = Double.isNaN(mean) ? lastResponse : mean;
    if (laggedField >= 0 && !Double.isNaN(mean)) {
      double delta = Forecaster.RELATIVE_STEP * (Math.abs(mean) + outlook.spread(now));
      lagged.removeIf(each -> each.step() == at.step() || each.step() < at.step() - longestLag);
      lagged.add(
          new Lagged(
              now, at.step(), asLag(mean + delta, record), asLag(mean - delta, record), delta));
    }
    history.replaceResponse(lastResponse, record);
    while (forgotten < (lagged.isEmpty() ? now : lagged.getFirst().index())) {
      outlook.forget(forgotten++);
    }
  }

  /** A row at a level of a factor that is new has no prediction. */
  private RegressionRow rowOf(ParsedRecord record, Position at) throws Rejection {
    CoefficientLayout layout = history.layout();
    RegressionRow row = history.rowOf(record, at, layout);
    double[] regressors = Arrays.copyOf(row.regressors, layout.size());
    if (!row.complete || row.layout.size() > layout.size()) {
      Arrays.fill(regressors, Double.NaN);
    }
    return row.with(regressors).observing(Double.NaN, layout);
  }

  /** The slope of a row's linear predictor in each earlier response. */
  private double[] feedback(ParsedRecord record, Position at) throws Rejection {
    double[] feedback = new double[taken];
    for (Lagged each : lagged) {
      long back = history.position().step() - each.step();
      if (back < longestLag + (at.equals(history.position()) ? 1 : 0) && each.delta() > 0) {
        double centre = history.past(laggedField, back);
        history.setPast(laggedField, back, each.above());
        double above = outlook.linear(rowOf(record, at));
        history.setPast(laggedField, back, each.below());
        double slope = (above - outlook.linear(rowOf(record, at))) / (2 * each.delta());
        history.setPast(laggedField, back, centre);
        feedback[each.index()] = Double.isNaN(slope) ? 0 : slope;
      }
    }
    return feedback;
  }

  private double asLag(double response, ParsedRecord record) {
    history.replaceResponse(response, record);
    return history.past(laggedField, 0);
  }

  private void count(int now, double response, double mean, DoubleUnaryOperator inOwnUnits) {
    Reading predicted = new Reading(mean, covariance(now, now));
    Reading own =
        model.formula().response().isTransformed()
            ? ForecastIntervals.moments(predicted, inOwnUnits)
            : predicted;
    if (Double.isNaN(own.value())) {
      return;
    }
    scales[now] = predicted.variance() > 0 ? Math.sqrt(own.variance() / predicted.variance()) : 0;
    rows++;
    observed += inOwnUnits.applyAsDouble(response);
    expected += own.value();
    variance += own.variance();
    for (int earlier = 0; earlier < now; earlier++) {
      variance +=
          scales[earlier] == 0 ? 0 : 2 * scales[now] * scales[earlier] * covariance(now, earlier);
    }
  }

  private double covariance(int row, int other) {
    double ofEquation = outlook.covariance(row, other);
    return path == null ? ofEquation : path.covariance(row, other, ofEquation);
  }
}
