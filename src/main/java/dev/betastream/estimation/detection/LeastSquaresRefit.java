package dev.betastream.estimation.detection;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.learning.StructuralChange;
import dev.betastream.kalman.Moments;
import dev.betastream.kalman.RecursiveLeastSquares;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Least squares on the rows since the errors began to grow. If it brings them back to their old
 * size, several coefficients have changed at once, and the noise has not.
 */
final class LeastSquaresRefit {
  /** It can judge once it has predicted this many rows. */
  private static final int ENOUGH = 4;

  /** A coefficient is named if it has moved by this many standard errors. */
  private static final double CLEAR = 3;

  // It explains the errors if it cuts their mean square by the factor MOST, and either to within
  // NEAR of the old one or by the factor NEARLY_ALL.
  private static final double MOST = 4;
  private static final double NEAR = 1.6;
  private static final double NEARLY_ALL = 25;

  final double[] before;
  final RecursiveLeastSquares fit;

  LeastSquaresRefit(double[] before, RecursiveLeastSquares fit) {
    this.before = before;
    this.fit = fit;
  }

  int size() {
    return before.length;
  }

  void take(RegressionRow row, double variance) {
    fit.add(row.regressors, row.response, variance);
  }

  boolean canJudge() {
    return fit.residuals() >= ENOUGH;
  }

  /** The coefficients that have clearly moved, if that explains errors of this mean square. */
  List<StructuralChange.Term> explanation(double meanSquare, double unit) {
    double left = Math.max(unit, fit.squares() / fit.residuals());
    if (!canJudge()
        || left > Math.max(NEAR * unit, meanSquare / NEARLY_ALL)
        || left > meanSquare / MOST) {
      return List.of();
    }
    Moments after = fit.filter().coefficients().scaled(left);
    return IntStream.range(0, before.length)
        .mapToObj(
            i ->
                new StructuralChange.Term(
                    i, before[i], after.mean(i) - before[i], Math.sqrt(after.variance(i)), 1))
        .filter(term -> Math.abs(term.shift()) > CLEAR * term.stdError())
        .sorted(Comparator.comparingDouble(term -> -Math.abs(term.shift()) / term.stdError()))
        .toList();
  }
}
