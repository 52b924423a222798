package dev.betastream.estimation.forecast;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.equation.Outlook;
import dev.betastream.estimation.observation.ObservationModel;
import dev.betastream.estimation.observation.Predictive;
import dev.betastream.estimation.observation.Reading;
import dev.betastream.model.Model;
import dev.betastream.model.formula.Expression.Inputs;
import dev.betastream.model.formula.Response;
import java.util.function.DoublePredicate;
import org.hipparchus.util.FastMath;

/**
 * One forecast of a {@link ForecastCombination}, step by step. The equation's weight is 1 / (1 +
 * r^p), where r is its mean squared error over the bank's: one step ahead as recorded, or at this
 * step as each expects, whichever is the worse for it. So an explosive lag or a wave that is hardly
 * known loses its say as its variance grows.
 */
public final class CombinedPath {
  /** A family's forecast falls no lower than this share of the bank's level. */
  private static final double LEAST_SHARE = 0.1;

  private static final int BISECTIONS = 50;

  private final ForecastCombination combination;
  private final Response response;
  private final double recordRatio;

  // By step: the equation's weight, the variance as published, and the part of the bank's variance
  // that lasts, with the factor that turns its deviations into the response's.
  private final double[] weights;
  private final double[] variances;
  private final double[] lasting;
  private final double[] scales;
  private double greatestVariance;
  private int steps;

  public CombinedPath(ForecastCombination combination, Model model, int horizon) {
    this.combination = combination;
    response = model.formula().response();
    double ofBank = combination.bank.oneStepLoss();
    recordRatio = combination.loss == ofBank ? 1 : combination.loss / ofBank;

    weights = new double[horizon];
    variances = new double[horizon];
    lasting = new double[horizon];
    scales = new double[horizon];
  }

  /** Combines the equation's forecast of the next step with the bank's. */
  public Predictive add(Outlook.Step step, Predictive own, Inputs inputs) {
    int now = steps++;
    RegressionRow row = step.row;
    ObservationModel observation = row.layout.observation();
    Reading exogenous = step.exogenous();
    double known = step.sum.offset() + exogenous.value();
    weights[now] = 1;
    variances[now] = own.variance();
    if (combination.rows <= 0
        || combination.bank.rows == 0
        || !(row.weight > 0)
        || Double.isNaN(known)) {
      return own;
    }
    SmootherBank.Ahead ahead = combination.bank.forecast(steps);
    double level = observation.eta(ahead.mean(), 1);
    double usual = observation.eta(combination.bank.level(), 1);
    level = Math.max(level, usual + observation.linkUnit() * StrictMath.log(LEAST_SHARE));
    double factor = step.sum.levelFactor();
    Predictive plain = observation.predict(level * factor + known, 0, row.weight, step.scale);
    double slope = plain.slope() / observation.predict(level, 0, 1, step.scale).slope();
    scales[now] =
        slope
            * Math.sqrt(
                combination.meanWeight
                    * step.noiseFactor
                    / combination.precision(row, known, step.scale));
    greatestVariance = Math.max(greatestVariance, ahead.variance());
    lasting[now] = Math.max(ahead.lasting(), now == 0 ? 0 : lasting[now - 1]);
    double ofBank =
        greatestVariance * scales[now] * scales[now]
            + exogenous.variance() * plain.slope() * plain.slope();

    double ratio = Math.max(recordRatio, own.variance() == ofBank ? 1 : own.variance() / ofBank);
    double weight =
        Double.isNaN(ratio + own.mean())
            ? 0
            : 1 / (1 + FastMath.pow(ratio, combination.bank.power()));
    weights[now] = weight;
    double mean = weight == 0 ? plain.mean() : weight * own.mean() + (1 - weight) * plain.mean();
    double variance = weight == 0 ? ofBank : weight * own.variance() + (1 - weight) * ofBank;

    double apart = row.offset + (combination.hasSeen(row) ? 0 : exogenous.value());
    double held = held(observation.less(apart, mean, row.weight), inputs);
    Predictive combined =
        observation.withMoments(
            observation.mean(observation.eta(held, 1) + apart, row.weight),
            variance,
            row.weight,
            step.scale);
    variances[now] = Double.isNaN(variance) ? variance : combined.variance();
    return combined;
  }

  /** Of two steps' responses, given what the equation alone has for them. */
  public double covariance(int step, int other, double ofEquation) {
    if (step == other) {
      return variances[step];
    }
    double shared = Math.sqrt(weights[step] * weights[other]);
    double ofBank = lasting[Math.min(step, other)] * scales[step] * scales[other];
    return (shared == 0 ? 0 : shared * ofEquation)
        + Math.sqrt((1 - weights[step]) * (1 - weights[other])) * ofBank;
  }

  /**
   * The nearest value that in the response's own units is outside the range seen by at most its
   * width, and by twice as much again as a trend across that range would add.
   */
  private double held(double value, Inputs inputs) {
    SeenRange range = combination.range;
    double inside = Math.max(range.least(), Math.min(range.greatest(), value));
    if (inside == value) {
      return value;
    }
    double edge = response.inOriginalUnits(inside, inputs);
    double width =
        Math.abs(
            response.inOriginalUnits(range.greatest(), inputs)
                - response.inOriginalUnits(range.least(), inputs));
    double reach =
        (width > 0 ? width : Math.max(1, Math.abs(edge))) * (1 + 2 * steps / combination.rows);
    DoublePredicate isNear =
        each -> Math.abs(response.inOriginalUnits(each, inputs) - edge) <= reach;
    if (isNear.test(value)) {
      return value;
    }
    // A transform is undone far more easily than it is applied, so the bound is found by bisection.
    double outside = value;
    for (int i = 0; i < BISECTIONS; i++) {
      double middle = (inside + outside) / 2;
      inside = isNear.test(middle) ? middle : inside;
      outside = inside == middle ? outside : middle;
    }
    return inside;
  }
}
