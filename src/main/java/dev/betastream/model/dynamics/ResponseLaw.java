package dev.betastream.model.dynamics;

import org.jspecify.annotations.Nullable;

/**
 * How a response scatters about its regression.
 *
 * @param dispersion NaN for auto; zero in a family that has none
 * @param autocorrelation of the noise: NaN for auto, and null for none
 */
public record ResponseLaw(String family, double dispersion, @Nullable Double autocorrelation) {
  public static final ResponseLaw GAUSSIAN = new ResponseLaw("gaussian", 0, null);

  /** The same law with another autocorrelation, or with none. */
  public ResponseLaw with(@Nullable Double other) {
    return new ResponseLaw(family, dispersion, other);
  }

  public boolean learnsAutocorrelation() {
    return autocorrelation != null && autocorrelation.isNaN();
  }

  public boolean isGiven() {
    return !Double.isNaN(dispersion) && !learnsAutocorrelation();
  }
}
