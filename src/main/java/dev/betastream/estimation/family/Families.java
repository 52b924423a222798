package dev.betastream.estimation.family;

import dev.betastream.model.dynamics.ResponseLaw;
import java.util.List;

/** The one registration of families. */
public final class Families {
  /** The first is the default. */
  public static final List<Family> ALL =
      List.of(
          new GaussianFamily(),
          new PoissonFamily(),
          new NegativeBinomialFamily(),
          new BinomialFamily(),
          new GammaFamily());

  private Families() {}

  public static Family of(ResponseLaw law) {
    return ALL.stream()
        .filter(family -> family.name().equals(law.family()))
        .findFirst()
        .orElseThrow();
  }
}
