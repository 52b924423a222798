package dev.betastream.estimation.forecast;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.equation.Equation;
import dev.betastream.estimation.equation.Prediction;
import dev.betastream.estimation.observation.ObservationModel;
import dev.betastream.model.Model;
import dev.betastream.model.dynamics.CoefficientDynamics;
import dev.betastream.model.limits.Limits;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What keeps a self-tuned forecast sound. Beside the equation, a {@link SmootherBank} follows the
 * response less its offset, seasons and exogenous effects. A {@link CombinedPath} then weighs the
 * two by their errors (Bates and Granger 1969), and keeps within reach of the range seen.
 */
public final class ForecastCombination {
  /** The rows for which the equation forecasts alone, where it has a past that the bank has not. */
  private static final int CATCHING_UP = 200;

  /** An error counts as no more than this many times the bank's, since the first can be vast. */
  private static final double LARGEST_RATIO = 10;

  final SmootherBank bank;

  /** Of the response less the formula's offsets. */
  final SeenRange range = new SeenRange();

  /** By coefficient. Only the exogenous ones are filled. */
  final List<SeenRange> regressors = new ArrayList<>();

  /** The rows that the range has taken; negative while the bank catches up. */
  double rows;

  // The mean precision of the bank's values: as the model gives it, and with the noise as learnt
  // for each row.
  double meanPrecision;
  double meanWeight;

  // The equation's mean squared error one step ahead, over so many rows.
  double loss;
  double scored;

  public ForecastCombination(int horizon) {
    bank = new SmootherBank(horizon);
  }

  /**
   * An equation needs none if its dynamics are given, or if it looks one step ahead and carries
   * nothing on but its level.
   */
  public static boolean isNeeded(RowBuilder rowBuilder, int horizon) {
    Model model = rowBuilder.model();
    CoefficientLayout layout = rowBuilder.layoutWith(List.of());
    boolean extrapolates =
        IntStream.range(0, layout.size())
            .anyMatch(i -> i != layout.intercept() && !layout.isExogenous(i));
    boolean isTuned =
        !rowBuilder.parameters().dynamicsIn(model.formula()).values().stream()
            .allMatch(CoefficientDynamics::isGiven);
    return isTuned && horizon > (extrapolates ? 0 : 1);
  }

  /** Says that the equation has had rows that this has not. */
  public void catchUp() {
    rows = -CATCHING_UP;
  }

  /**
   * Takes a row that the equation has just learnt from.
   *
   * @param elapsed the steps since the last call
   * @param response as it is to count; NaN for none
   * @return the value that the bank took, or else its level
   */
  public double learn(
      Equation equation, Prediction prediction, double predicted, long elapsed, double response) {
    bank.advance(elapsed);
    RegressionRow row = prediction.given;
    ObservationModel observation = row.layout.observation();
    double seen = observation.less(row.offset, response, row.weight);
    if (Double.isNaN(seen) || !(row.weight > 0)) {
      return level();
    }
    range.take(seen);
    for (int i = 0; i < row.regressors.length; i++) {
      if (i == regressors.size()) {
        regressors.add(new SeenRange());
      }
      if (row.layout.isExogenous(i) && !Double.isNaN(row.regressors[i])) {
        regressors.get(i).take(row.regressors[i]);
      }
    }
    rows++;
    // A row that lacks only a lag still shows the level.
    double known = prediction.row.offset + equation.exogenous(row);
    double factor = prediction.levelFactor;
    double value = observation.less(known, response, row.weight) / factor;
    double precision = precision(row, known, prediction.scale) * factor * factor;
    if (!(precision > 0) || !Limits.isInRange(value) || precision < 1e-3 * meanPrecision) {
      return level();
    }
    double weight = precision / (prediction.noiseFactor * prediction.profileFactor);
    double memory = Math.min(bank.rows + 1, SmootherBank.MEMORY);
    meanPrecision += (precision - meanPrecision) / memory;
    meanWeight += (weight - meanWeight) / memory;
    double relative = weight / meanWeight;
    if (prediction.isMade() && bank.rows > 1) {
      double error = value - observation.less(known, predicted, row.weight) / factor;
      double naive = value - bank.level();
      double most =
          LARGEST_RATIO * Math.max(relative * naive * naive, bank.losses[bank.losses.length - 1]);
      scored = Math.min(scored + 1, SmootherBank.MEMORY);
      loss += (Math.min(relative * error * error, most) - loss) / scored;
    }
    // Noise that was learnt to be larger says nothing against following a row, since the level's
    // own moves grow with it.
    bank.learn(value, relative, Math.min(1, precision / meanPrecision));
    return value;
  }

  /** Moves the smoothers to the level that the equation has jumped to at the row just taken. */
  public void followJump(Equation equation, RegressionRow row) {
    Prediction after = equation.predict(row);
    double level =
        row.layout
                .observation()
                .less(after.row.offset + equation.exogenous(row), after.mean(), row.weight)
            / after.levelFactor;
    if (after.isMade() && bank.rows > 0 && Limits.isInRange(level)) {
      bank.moveTo(level);
    }
  }

  /** Whether a row's exogenous regressors are all within the range that they have had. */
  boolean hasSeen(RegressionRow row) {
    return IntStream.range(0, row.regressors.length)
        .filter(row.layout::isExogenous)
        .allMatch(
            i ->
                i < regressors.size()
                    && regressors.get(i).least() <= row.regressors[i]
                    && row.regressors[i] <= regressors.get(i).greatest());
  }

  /** Has the bank follow values that no equation predicts. */
  public void learn(long elapsed, double value) {
    bank.advance(elapsed);
    if (!Double.isNaN(value)) {
      bank.learn(value, 1, 1);
    }
  }

  /** Of the bank's error so many steps ahead; NaN while that is unknown. */
  public double deviation(int ahead) {
    return Math.sqrt(bank.forecast(ahead).variance());
  }

  private double level() {
    return bank.rows == 0 ? Double.NaN : bank.level();
  }

  /**
   * Of a row's response with its known effects taken off, where one of weight one without any has
   * one.
   */
  double precision(RegressionRow row, double known, double scale) {
    ObservationModel observation = row.layout.observation();
    double level = observation.eta(bank.level(), 1);
    return observation.noise(level, 1, scale) / observation.noise(level + known, row.weight, scale);
  }
}
