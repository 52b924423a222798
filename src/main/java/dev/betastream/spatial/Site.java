package dev.betastream.spatial;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Limits;
import dev.betastream.regression.Monitor;
import dev.betastream.regression.Position;
import dev.betastream.regression.Shelf;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What a network keeps of one site. It is one part on the shelf. */
final class Site implements Shelf.Part {
  private final SiteDesign design;

  /** Null in STAR, where the sites share one. */
  final @Nullable Monitor monitor;

  /** The latest values first, with a prediction or else NaN where one was missing. */
  final double[] filled;

  /** The steps since the site last had a value at each of those times: zero if it had one. */
  final long[] absences;

  /** The latest standardised errors first. */
  final float[] errors = new float[Misfit.LAGS];

  /** The site's row of {@link Correlations}. */
  float[] products = new float[0];

  /** Its entries in the vector that {@link Stability} iterates. */
  final float[] direction;

  Position position = Position.NONE;

  Site(SiteDesign design, @Nullable Monitor monitor) {
    this.design = design;
    this.monitor = monitor;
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

  @Override
  public void write(StateWriter out) {
    out.numbers(filled);
    Arrays.stream(absences).forEach(out::whole);
    out.singles(errors);
    out.singles(direction);
    out.whole(products.length);
    out.singles(products);
    position.write(out);
    if (monitor != null) {
      monitor.write(out, design.layout(), position);
    }
  }

  Site read(StateReader in) {
    in.numbers(filled);
    Arrays.setAll(absences, lag -> in.whole());
    in.singles(errors);
    in.singles(direction);
    products = new float[in.count()];
    in.singles(products);
    position = Position.read(in);
    // The network has compared the dynamics already.
    boolean unused = monitor == null || monitor.read(in, design.layout(), position);
    return this;
  }
}
