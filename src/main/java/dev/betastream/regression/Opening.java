package dev.betastream.regression;

import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A series' first rows, kept until the noise is roughly known. They are run again now and then with
 * hindsight: without a wild value that came too early to be told, and with a better guess at the
 * noise where the filter needs one.
 */
final class Opening {
  /** It ends after this many rows that had a prediction. */
  private static final int LENGTH = 16;

  private static final int FEWEST_TO_JUDGE = 4;
  private static final int MOST_NUMBERS = 8000;
  private static final int GUESSES = 12;

  private final Policy policy;
  private final List<Row> rows = new ArrayList<>();
  private int predicted;

  Opening(Policy policy) {
    this.policy = policy;
  }

  static boolean isNeeded(Policy policy) {
    return policy.damps() || policy.guessesNoise();
  }

  boolean isOver() {
    return predicted >= LENGTH
        || rows.size() * (rows.isEmpty() ? 0 : last().layout.size() + 2L) > MOST_NUMBERS;
  }

  /** Notes a row that the learner has taken, and returns the learner to go on with. */
  Learner revise(Learner learner, Row row, Innovation seen) {
    if (!rows.isEmpty() && row.layout.size() > last().layout.size()) {
      rows.replaceAll(earlier -> earlier.widenedTo(row.layout));
    }
    if (!row.isUsable()) {
      return learner;
    }
    rows.add(row);
    boolean counts = !Double.isNaN(seen.predicted);
    predicted += counts ? 1 : 0;
    boolean due = (counts && Integer.bitCount(predicted) == 1) || isOver();
    Learner revised = policy.guessesNoise() && (due || rows.size() == 1) ? run(rows) : learner;
    return due && policy.damps() && predicted >= FEWEST_TO_JUDGE
        ? withoutWildRow(revised)
        : revised;
  }

  void write(StateWriter out) {
    out.whole(predicted);
    out.whole(rows.size());
    for (Row row : rows) {
      out.whole(row.position.step());
      out.number(row.response);

      out.numbers(row.regressors);
    }
  }

  void read(StateReader in, Layout layout) {
    predicted = (int) in.whole();
    for (int left = in.count(); left > 0; left--) {
      Position position = new Position(in.whole(), 0);
      double response = in.number();
      double[] regressors = new double[layout.size()];
      in.numbers(regressors);
      rows.add(new Row(layout, position, 0, regressors, true, response));
    }
  }

  private Learner withoutWildRow(Learner learner) {
    Row wild = withWildRegressor();
    Row suspect = wild == null ? worstFitted(learner) : wild;
    if (suspect == null) {
      return learner;
    }
    List<Row> others = new ArrayList<>(rows);
    others.remove(suspect);
    Learner without = run(others);
    if (wild == null && !without.findsWild(suspect)) {
      return learner;
    }
    without.step(
        blank(last().position.step() - others.get(others.size() - 1).position.step()), false);
    rows.remove(suspect);
    return without;
  }

  private @Nullable Row withWildRegressor() {
    for (int i = 0; i < last().regressors.length; i++) {
      int column = i;
      Row largest =
          Collections.max(
              rows, Comparator.comparingDouble(row -> Math.abs(row.regressors[column])));
      double squares = 0;
      int count = 0;
      for (Row row : rows) {
        if (!row.equals(largest) && row.regressors[i] != 0) {
          squares += row.regressors[i] * row.regressors[i];
          count++;
        }
      }
      if (count > 1 && RegressorSizes.isWild(largest.regressors[i], squares / count, count)) {
        return largest;
      }
    }
    return null;
  }

  /** The row whose absence would explain most, if that is over half of all that is unexplained. */
  private @Nullable Row worstFitted(Learner learner) {
    KalmanFilter filter = learner.filter();
    Row worst = null;
    double most = 0;
    double total = 0;
    for (Row row : rows) {
      if (filter.predict(row.regressors)) {
        double residual = row.response - filter.predicted();
        double leverage = filter.predictedVariance() / learner.noise().inFilter();
        double gain = residual * residual / Math.max(1 - leverage, 1e-3);
        total += residual * residual;
        worst = gain > most ? row : worst;
        most = Math.max(most, gain);
      }
    }
    return most > total / 2 ? worst : null;
  }

  /** Runs rows afresh. A guess at the noise starts high, and gives way to what it leads to. */
  private Learner run(List<Row> kept) {
    double squares = kept.stream().mapToDouble(row -> row.response * row.response).sum();
    double guess = squares > 0 ? squares / kept.size() : 1;
    double floor = guess * 1e-24;
    for (int attempt = 1; ; attempt++) {
      Learner learner = new Learner(policy, guess);
      if (kept.get(0).position.step() > 1) {
        learner.step(blank(0), false);
      }
      long step = 1;
      for (Row row : kept) {
        long elapsed = row.position.step() - step;
        learner.step(
            new Row(row.layout, row.position, elapsed, row.regressors, true, row.response), false);
        learner.retune();
        step = row.position.step();
      }
      double unit = learner.noise().longRunVariance() / guess;
      if (!policy.guessesNoise() || attempt == GUESSES || !(Math.abs(unit - 1) > 0.02)) {
        return learner;
      }
      guess = Math.max(floor, guess * unit);
    }
  }

  private Row blank(long elapsed) {
    return new Row(last().layout, last().position, elapsed, last().regressors, false, Double.NaN);
  }

  private Row last() {
    return rows.get(rows.size() - 1);
  }
}
