package dev.betastream.estimation.panel;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.kalman.Vectors;
import dev.betastream.state.StateReader;
import dev.betastream.state.StateWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * What belongs to a whole panel. The estimator is a part of its own on the shelf, since the two
 * together could outgrow a Kafka record.
 */
final class PanelTotals implements SideStore.Part {
  private static final String OWN_PART = "t";
  private static final String ESTIMATOR_PART = "e";

  final PanelMethod estimator;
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

  private PanelTotals(PanelMethod estimator, RowBuilder design) {
    this.estimator = estimator;
    layout = new InputHistory(design).layout();
  }

  /** What the shelf holds, if anything, read into a fresh estimator. */
  static PanelTotals load(SideStore sideStore, PanelMethod fresh, RowBuilder design) {
    PanelMethod estimator =
        sideStore.get(
            ESTIMATOR_PART,
            in -> {
              fresh.read(in);
              return fresh;
            });
    return estimator == null
        ? new PanelTotals(fresh, design)
        : requireNonNull(
            sideStore.get(OWN_PART, in -> new PanelTotals(estimator, design).read(in, design)));
  }

  void store(SideStore sideStore) {
    sideStore.put(OWN_PART, this);
    sideStore.put(ESTIMATOR_PART, estimator);
  }

  /** Takes in a period that has rows, and gives the factor by which the past has faded. */
  double absorb(Period period) {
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
    estimator.absorb(period, fading);
    lastStep = period.at().step();
    for (int row = 0; row < period.rows().size(); row++) {
      period.units().get(row).last = period.rows().get(row);
      period.units().get(row).lastStep = lastStep;
    }
    observations += period.rows().size();
    return fading;
  }

  /** The variance of a time effect's change in one period, under some slopes. */
  double timeDrift(PanelMethod.Own regression) {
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

  @Override
  public void write(StateWriter out) {
    layout.write(out);
    Stream.of(units, observations, lastStep).forEach(count -> out.writeLong(count.longValue()));
    out.writeDouble(noiseInChanges);
    all.write(out);
    changes.write(out);
    chowTest.write(out);
  }

  private PanelTotals read(StateReader in, RowBuilder design) {
    layout = design.readLayout(in);
    units = (int) in.readLong();
    observations = in.readLong();
    lastStep = in.readLong();
    noiseInChanges = in.readDouble();
    all.read(in);
    changes.read(in);
    chowTest.read(in);
    return this;
  }
}
