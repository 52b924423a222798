package dev.betastream.estimation.network;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.forecast.CombinationMapper;
import dev.betastream.estimation.forecast.ForecastCombination;
import dev.betastream.estimation.regression.MonitoredRegression;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.time.Position;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What a network keeps of one site. It is one value in the side store. */
final class SiteState {

  final String name;

  /** Null in STAR, where the sites share one. */
  final @Nullable MonitoredRegression regression;

  /**
   * The latest values first, as the lags take them, with a prediction or else NaN where one was
   * missing.
   */
  final double[] filled;

  /** The steps since the site last had a value at each of those times: zero if it had one. */
  final long[] absences;

  /** The latest standardised errors first. */
  final float[] errors = new float[RunningPortmanteau.LAGS];

  /** The site's row of {@link ErrorCorrelations}. */
  float[] products = new float[0];

  /** In a large network, its exact sums with itself and then with its neighbours. */
  float[] neighbourProducts = new float[0];

  /** Its entries in the vector that {@link StabilityCheck} iterates. */
  final float[] direction;

  Position position = Position.NONE;

  /** Its last usable row, if there is a {@link SharedAutocorrelation}. */
  @Nullable RegressionRow lastRow;

  /** Null where the equation forecasts alone. */
  final @Nullable ForecastCombination combination;

  SiteState(
      String name,
      SiteDesign design,
      @Nullable MonitoredRegression regression,
      @Nullable ForecastCombination combination) {
    this.combination = combination;
    this.name = name;

    this.regression = regression;
    filled = new double[design.depth()];
    absences = new long[design.depth()];
    direction = new float[design.depth()];
    Arrays.fill(filled, Double.NaN);
    Arrays.fill(absences, 1);
  }

  /** Moves on a step, in which the value may be NaN. */
  void push(double value, double predicted, double error) {
    long absence = Double.isNaN(value) ? absences[0] + 1 : 0;
    System.arraycopy(filled, 0, filled, 1, filled.length - 1);
    System.arraycopy(absences, 0, absences, 1, absences.length - 1);
    System.arraycopy(errors, 0, errors, 1, errors.length - 1);
    filled[0] = absence == 0 ? value : Limits.isInRange(predicted) ? predicted : Double.NaN;
    absences[0] = absence;
    errors[0] = (float) error;
  }

  /** Goes on from the same site under another formula, as far back as both have lags. */
  void takeOver(SiteState earlier) {
    int depth = Math.min(filled.length, earlier.filled.length);
    System.arraycopy(earlier.filled, 0, filled, 0, depth);
    System.arraycopy(earlier.absences, 0, absences, 0, depth);
    System.arraycopy(earlier.errors, 0, errors, 0, errors.length);
    products = earlier.products;
    neighbourProducts = earlier.neighbourProducts;
    position = earlier.position;
    CombinationMapper.carry(earlier.combination, combination);
  }
}
