package dev.betastream.estimation.observation;

import dev.betastream.model.dynamics.CoefficientDynamics;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.dynamics.ResponseLaw;
import java.util.List;
import java.util.Map;

/** The one registration of observation models. */
public final class ObservationModels {
  public static final ObservationModel GAUSSIAN = new Gaussian();
  public static final ObservationModel AMOUNTS = new GammaFamily();

  /** The first is the default. */
  public static final List<ObservationModel> ALL =
      List.of(
          GAUSSIAN,
          new PoissonFamily(),
          new NegativeBinomialFamily(),
          new BinomialFamily(),
          AMOUNTS);

  private ObservationModels() {}

  public static ObservationModel of(ResponseLaw law) {
    return ALL.stream().filter(each -> each.name().equals(law.family())).findFirst().orElseThrow();
  }

  /** Constant coefficients under a law: least squares, or a generalised linear model. */
  public static FilterSpecification constant(ResponseLaw law) {
    return new FilterSpecification(
        of(law).unitVariance(Double.NaN),
        law,
        Map.of(),
        CoefficientDynamics.CONSTANT,
        List.of(),
        false,
        false);
  }
}
