package dev.betastream.batch;

import dev.betastream.estimation.component.Coefficients;
import dev.betastream.estimation.component.Component;
import dev.betastream.estimation.component.Components;
import dev.betastream.estimation.component.Jump;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.equation.Equation;
import dev.betastream.estimation.equation.Noise;
import dev.betastream.estimation.observation.Likelihood;
import dev.betastream.kalman.Centres;
import dev.betastream.kalman.Dynamics;
import java.util.Arrays;
import java.util.List;

/**
 * A number for the noise and for each of a sample's {@link FreeParameters}, in the data's units.
 */
public final class FittedParameters {
  /** The observation model's scale: the noise variance, or else the dispersion. */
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

  /** The equation that runs a sample under these numbers, from its first row. */
  public Equation equation(Sample sample) {
    return equation(sample, Components.given(sample.model()));
  }

  /** The same, with the seasons that a first pass over the whole sample has learnt. */
  public Equation withHindsight(Sample sample) {
    List<Component> beside = Components.given(sample.model());
    if (!beside.isEmpty()) {
      sample.rows().forEach(equation(sample, beside)::take);
      beside.forEach(component -> component.follow(Jump.TO_THE_START));
    }
    return equation(sample, beside);
  }

  public Likelihood likelihood(Sample sample) {
    return run(equation(sample), sample);
  }

  /** Has an equation take all of a sample's rows. */
  public static Likelihood run(Equation equation, Sample sample) {
    Likelihood likelihood = new Likelihood();
    for (RegressionRow row : sample.rows()) {
      equation.take(row).addTo(likelihood);
    }
    return likelihood;
  }

  private Equation equation(Sample sample, List<Component> beside) {
    return new Equation(
        Coefficients.under(this::dynamics, sample::mean), beside, Noise.given(noise));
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
