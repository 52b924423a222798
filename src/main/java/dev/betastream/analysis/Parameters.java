package dev.betastream.analysis;

import dev.betastream.kalman.Dynamics;
import dev.betastream.regression.Layout;
import java.util.Arrays;

/** A number for the noise and for each of a sample's {@link Unknowns}, in the data's units. */
final class Parameters {
  final double noise;
  private final double[] values;
  private final double[] references;

  Parameters(double noise, double[] values, double[] references) {
    this.noise = noise;
    this.values = values;
    this.references = references;
  }

  /** For the sample's layout or an earlier one, whose unknowns are the first of these. */
  Dynamics dynamics(Layout layout) {
    return layout.unknowns().dynamics(values, references);
  }

  boolean suits(Layout layout) {
    return layout.unknowns().allows(values, references);
  }

  Pass pass() {
    return new Pass(this::dynamics, noise);
  }

  /** The same with the noise and every learnt variance multiplied by a factor. */
  Parameters times(double factor) {
    return new Parameters(
        noise * factor, values, Arrays.stream(references).map(each -> each * factor).toArray());
  }
}
