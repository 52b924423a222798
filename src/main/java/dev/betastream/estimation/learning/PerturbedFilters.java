package dev.betastream.estimation.learning;

import dev.betastream.estimation.component.Coefficients;
import dev.betastream.estimation.design.FreeParameters;
import dev.betastream.kalman.Centres;
import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.KalmanFilter;
import java.util.List;

/**
 * A filter, and copies of it that see the same rows with one of the {@link FreeParameters}
 * perturbed. A copy's difference from the filter is the forward-difference derivative in that
 * parameter, for any dynamics and start.
 *
 * <p>A large model cannot afford a copy for every parameter, and then the parameters take turns.
 */
final class PerturbedFilters {
  static final double PERTURBATION = 0.01;

  /** How many numbers the copies may hold together, though two are kept up to the hard limit. */
  private static final int BUDGET = 4000;

  private static final int HARD_LIMIT = 50_000;

  FreeParameters freeParameters = FreeParameters.NONE;
  final Coefficients coefficients;
  final List<KalmanFilter> perturbedFilters;
  int firstFollowed;

  PerturbedFilters(Coefficients coefficients) {
    this.coefficients = coefficients;
    perturbedFilters = coefficients.perturbed();
  }

  KalmanFilter filter() {
    return coefficients.filter();
  }

  int perturbedFilters() {
    return perturbedFilters.size();
  }

  KalmanFilter perturbed(int index) {
    return perturbedFilters.get(index);
  }

  /** The index of the parameter that a copy has perturbed. */
  int followed(int perturbed) {
    return (firstFollowed + perturbed) % freeParameters.size();
  }

  /** Goes on with these values, and with copies or none. Coefficients that are new start now. */
  void use(
      FreeParameters next,
      double[] values,
      double[] references,
      Centres centres,
      boolean withCopies) {
    if (next.size() != freeParameters.size() && takesTurns()) {
      firstFollowed = 0;
      perturbedFilters.clear();
    }
    freeParameters = next;
    Dynamics dynamics = next.dynamics(values, references).about(centres);

    KalmanFilter before = filter();
    coefficients.use(under(before, dynamics));
    int size = Math.max(1, filter().storedNumbers());
    int room =
        !withCopies
            ? 0
            : Math.min(next.size(), Math.min(Math.max(2, BUDGET / size), HARD_LIMIT / size));
    perturbedFilters
        .subList(Math.min(room, perturbedFilters.size()), perturbedFilters.size())
        .clear();
    for (int i = 0; i < room; i++) {
      if (i == perturbedFilters.size()) {
        perturbedFilters.add(before.copy());
      }
      perturbedFilters.set(
          i, under(perturbedFilters.get(i), perturbedDynamics(i, values, references)));
    }
  }

  boolean takesTurns() {
    return perturbedFilters.size() < freeParameters.size();
  }

  /** Gives the next values their turn, from the next {@link #use} on. */
  void rotate() {
    firstFollowed = followed(perturbedFilters.size());
    perturbedFilters.clear();
  }

  Dynamics perturbedDynamics(int perturbed, double[] values, double[] references) {
    double[] moved = values.clone();
    moved[followed(perturbed)] += PERTURBATION;
    int block = freeParameters.get(followed(perturbed)).block();
    return filter().dynamics().with(block, freeParameters.block(block, moved, references));
  }

  private static KalmanFilter under(KalmanFilter filter, Dynamics dynamics) {
    if (dynamics.size() > filter.dynamics().size()) {
      return filter.extendedTo(dynamics);
    }
    filter.use(dynamics);
    return filter;
  }
}
