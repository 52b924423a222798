package dev.betastream.batch;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.kalman.Centres;
import dev.betastream.kalman.Dynamics;
import java.util.Arrays;

/**
 * A number for the noise and for each of a sample's {@link FreeParameters}, in the data's units.
 */
public final class FittedParameters {
  /** In a family, the dispersion. */
  public final double noise;

  private final double[] values;
  private final double[] references;
  private final Centres centres;

  public FittedParameters(double noise, double[] values, double[] references, Centres centres) {
    this.centres = centres;
    this.noise = noise;
    this.values = values;
    this.references = references;
  }

  /** For the sample's layout or an earlier one, whose unknowns are the first of these. */
  public Dynamics dynamics(CoefficientLayout layout) {
    return layout.freeParameters().withNoise(noise).dynamics(values, references).about(centres);
  }

  public boolean suits(CoefficientLayout layout) {
    return layout.freeParameters().allows(values, references);
  }

  public FilterPass pass() {
    return new FilterPass(this::dynamics, noise);
  }

  /** The same with the noise and every learnt variance multiplied by a factor. */
  public FittedParameters times(double factor) {
    return new FittedParameters(
        noise * factor,
        values,
        Arrays.stream(references).map(each -> each * factor).toArray(),
        centres);
  }
}
