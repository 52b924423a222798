package dev.betastream.panel;

import dev.betastream.kalman.StateReader;
import dev.betastream.model.Model;
import dev.betastream.model.Specification;
import dev.betastream.model.Structure;
import dev.betastream.regression.Design;
import dev.betastream.regression.Shelf;
import dev.betastream.regression.Subject;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes and restores panels, for one thread. */
public final class Panels implements Subject.Maker {
  final Model model;
  final Structure.Panel structure;
  final Design design;
  final @Nullable UnitForecaster forecaster;
  final Function<String, Estimator> estimators;

  public Panels(Model model, Structure.Panel structure, boolean forecasts) {
    this(model, structure, forecasts, series -> estimatorOf(structure));
  }

  /** Panels with an estimator, by series, other than the model's own. */
  public Panels(
      Model model,
      Structure.Panel structure,
      boolean forecasts,
      Function<String, Estimator> estimators) {
    this.model = model;
    this.structure = structure;
    this.estimators = estimators;
    design = new Design(model, Specification.LEAST_SQUARES);
    forecaster = forecasts ? new UnitForecaster(design) : null;
  }

  @Override
  public Subject start(String series, Shelf shelf) {
    return new Panel(this, series, shelf);
  }

  /** A panel keeps everything on its shelf. */
  @Override
  public Subject read(String series, Shelf shelf, StateReader in) {
    return start(series, shelf);
  }

  double fading(long steps) {
    return Double.isInfinite(structure.halfLife())
        ? 1
        : StrictMath.pow(0.5, (double) steps / structure.halfLife());
  }

  private static Estimator estimatorOf(Structure.Panel structure) {
    return switch (structure.estimator()) {
      case FIXED ->
          structure.byUnit() && structure.byTime() ? new TwoWay() : new OneWay(structure.byTime());
      case RANDOM -> new ErrorComponents(structure);
      case SUR -> new SeeminglyUnrelated();
    };
  }
}
