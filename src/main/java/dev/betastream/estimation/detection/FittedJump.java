package dev.betastream.estimation.detection;

import dev.betastream.estimation.learning.RobustWeight;
import dev.betastream.estimation.learning.StructuralChange;
import dev.betastream.kalman.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns jumps that were fitted on centred regressors into the user's terms. */
final class FittedJump {
  private final int[] columns;
  private final Moments fitted;
  private final double[] moved;
  private final Residual now;

  /**
   * The jumps of the coefficients in these columns.
   *
   * @param moved by how much the filter has already moved each coefficient
   */
  FittedJump(int[] columns, Moments fitted, double[] moved, Residual now) {
    this.columns = columns;
    this.fitted = fitted;
    this.moved = moved;
    this.now = now;
  }

  StructuralChange.Jump jump(@Nullable FittedJump rival) {
    int size = moved.length;
    double[] remaining = new double[size];
    Arrays.setAll(remaining, i -> term(i).shift() - moved[i]);
    double[] after = new double[size];
    Arrays.setAll(after, i -> term(i).after());
    List<double[]> doubts = new ArrayList<>(doubts());
    if (rival != null) {
      doubts.addAll(rival.doubts());
    }
    return new StructuralChange.Jump(
        named(), rival == null ? null : rival.term(rival.columns[0]), after, remaining, doubts);
  }

  /**
   * The coefficients that clearly moved, with slopes first, since their jumps move the intercept
   * too.
   */
  private List<StructuralChange.Term> named() {
    int intercept = now.row().layout.intercept();
    List<StructuralChange.Term> ranked =
        Arrays.stream(columns)
            .mapToObj(this::term)
            .sorted(Comparator.comparingDouble(term -> -clarity(term)))
            .toList();
    List<StructuralChange.Term> clear =
        ranked.stream()
            .filter(term -> clarity(term) > RobustWeight.CLIP)
            .sorted(Comparator.comparing(term -> term.coefficient() == intercept))
            .toList();
    return clear.isEmpty() ? ranked.subList(0, 1) : clear;
  }

  private static double clarity(StructuralChange.Term term) {
    return term.shift() == 0 ? 0 : Math.abs(term.shift()) / term.stdError();
  }

  /**
   * One coefficient's jump in the user's terms, where a slope's turn about its pivot moves the
   * intercept.
   */
  private StructuralChange.Term term(int coefficient) {

    double shift = 0;
    double variance = 0;
    for (int a = 0; a < columns.length; a++) {
      if (!Double.isNaN(fitted.mean(a))) {
        shift += effect(a, coefficient) * fitted.mean(a);
        for (int b = 0; effect(a, coefficient) != 0 && b < columns.length; b++) {
          variance +=
              Double.isNaN(fitted.mean(b))
                  ? 0
                  : effect(a, coefficient) * effect(b, coefficient) * fitted.covariance(a, b);
        }
      }
    }
    double before = now.filter().filter().value(coefficient) - moved[coefficient];
    return new StructuralChange.Term(coefficient, before, shift, Math.sqrt(Math.max(0, variance)));
  }

  /** Each fitted jump may be off by half its size, which the next rows will settle. */
  private List<double[]> doubts() {

    List<double[]> doubts = new ArrayList<>();
    for (int a = 0; a < columns.length; a++) {
      int column = a;
      double spread = Math.sqrt(fitted.mean(a) * fitted.mean(a) / 4 + fitted.variance(a));
      if (spread > 0) {
        doubts.add(
            IntStream.range(0, moved.length)
                .mapToDouble(i -> spread * effect(column, i))
                .toArray());
      }
    }
    return doubts;
  }

  /** What a unit jump in one of the columns does to a coefficient. */
  private double effect(int column, int coefficient) {
    return coefficient == columns[column]
        ? 1
        : coefficient == now.row().layout.intercept() ? -now.pivot(columns[column]) : 0;
  }
}
