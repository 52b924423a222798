package dev.betastream.estimation.panel;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.kalman.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/** What belongs to a whole panel: its method's sums, the sums of all its rows, and its counts. */
final class PanelTotals {

  final PanelMethod method;
  final CrossProducts all = new CrossProducts();
  final RunningChowTest chowTest = new RunningChowTest();

  /**
   * The mean changes of the units' rows from one period to the next, which show the time effects'.
   */
  final CrossProducts changes = new CrossProducts();

  /** The share of the noise's variance that is in those. */
  double noiseInChanges;

  CoefficientLayout layout;
  int units;
  long observations;

  /** The step of the latest period that had a usable row. */
  long lastStep;

  /** Null before it, and for ever in a panel that stored format 1 began. */
  PanelMethod.@Nullable FirstPeriod first;

  /**
   * What a period has done.
   *
   * @param fading the factor by which the past has faded
   * @param left see {@link PanelMethod#absorb}
   */
  record Absorbed(double fading, List<double[]> left) {}

  PanelTotals(PanelMethod method, RowBuilder rowBuilder) {
    this.method = method;
    layout = new InputHistory(rowBuilder).layout();
  }

  /** Takes in a period that has rows. */
  Absorbed absorb(Period period) {
    if (units == 0) {
      first =
          new PanelMethod.FirstPeriod(
              period.at().step(), period.rows().size(), Period.meanOf(period.rows()));
    }
    double fading = period.fading().applyAsDouble(period.at().step() - lastStep);
    List<double[]> moves = new ArrayList<>();
    all.fade(fading);
    changes.fade(fading);
    noiseInChanges *= fading;
    for (int row = 0; row < period.rows().size(); row++) {
      UnitState unit = period.units().get(row);
      if (unit.index < 0) {
        unit.index = units++;
        unit.origin = period.rows().get(row);
      } else if (unit.lastStep == lastStep) {
        moves.add(CrossProducts.minus(period.rows().get(row), unit.last));
      }
      all.addCentred(period.rows().get(row));
    }
    if (!moves.isEmpty()) {
      changes.addProduct(Period.meanOf(moves), 1);
      changes.addWeight(1);
      noiseInChanges += 2.0 / moves.size();
    }
    List<double[]> left = method.absorb(period, fading);
    lastStep = period.at().step();
    for (int row = 0; row < period.rows().size(); row++) {
      period.units().get(row).last = period.rows().get(row);
      period.units().get(row).lastStep = lastStep;
    }
    observations += period.rows().size();
    return new Absorbed(fading, left);
  }

  /** The variance of a time effect's change in one period, under some slopes. */
  double timeDrift(PanelMethod.UnitCoefficients regression) {
    int width = layout.size();
    double[] toResidual =
        IntStream.range(0, width)
            .mapToDouble(i -> i == 0 ? 1 : -regression.coefficients().mean(i))
            .toArray();
    DMatrixRMaj vector = DMatrixRMaj.wrap(width, 1, toResidual);
    double drift =
        (Vectors.dot(toResidual, CommonOps_DDRM.mult(changes.products(width), vector, null).data)
                - regression.noise() * noiseInChanges)
            / changes.weight();
    return drift > 0 ? drift : 0;
  }
}
