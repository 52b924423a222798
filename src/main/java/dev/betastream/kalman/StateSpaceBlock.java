package dev.betastream.kalman;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The state-space form of one {@link Arima} process. It is equivalent to that of Indjehagopian
 * (1981, section 3.1), with a mean added.
 *
 * <p>Without differences the states are the ARMA part w, in max(p, q + 1) groups, and then the
 * mean; a coefficient is the sum of its first state and its mean. With differences they are the
 * coefficients and their first d − 1 differences, and then max(p, q) groups that hold what the past
 * tells of the next d-th difference. A random walk thus has one state for each coefficient.
 */
public final class StateSpaceBlock {
  private final Arima process;
  private final int terms;
  private final int armaSize;
  final Transition transition;

  public StateSpaceBlock(Arima process) {
    this.process = process;
    terms = process.terms();
    armaSize = process.states() - terms * Math.max(1, process.differences());
    if (process.differences() == 1 && armaSize == 0) {
      transition = new Transition(terms, null, Shock.of(process.variance()));
    } else {
      transition = hasMean() ? aroundMean() : integrated();
    }
  }

  private StateSpaceBlock(StateSpaceBlock moving) {
    process = moving.process;
    terms = moving.terms;
    armaSize = moving.armaSize;
    transition = new Transition(moving.size(), null, List.of());
  }

  /** The same states standing still, for the time before the block begins. */
  public StateSpaceBlock frozen() {
    return new StateSpaceBlock(this);
  }

  /** The number of states. */
  public int size() {
    return armaSize + terms * Math.max(1, process.differences());
  }

  public Arima process() {
    return process;
  }

  int terms() {
    return terms;
  }

  /** The state that holds a term's mean, to be added to state {@code term}; -1 if there is none. */
  int meanState(int term) {
    return hasMean() ? armaSize + term : -1;
  }

  /** The states whose initial values are wholly unknown. */
  int[] diffuseStates() {
    if (hasMean()) {
      boolean known = process.mean() != null || process.prior() != null;
      return IntStream.range(known ? size() : armaSize, size()).toArray();
    }
    return IntStream.range(process.prior() == null ? 0 : terms, size() - armaSize).toArray();
  }

  double[] initialMean() {
    double[] state = new double[size()];
    DMatrixRMaj mean = hasMean() ? process.mean() : null;
    Arima.Prior prior = process.prior();
    for (int i = 0; i < terms; i++) {
      if (mean != null) {
        state[armaSize + i] = mean.get(i);
      }
      if (prior != null) {
        state[priorOffset() + i] = prior.mean().get(i) - (mean == null ? 0 : mean.get(i));
      }
    }
    return state;
  }

  /** The finite part of the initial covariance. */
  List<Shock> initialShocks() {
    Arima.Prior prior = process.prior();
    List<Shock> shocks = new ArrayList<>();
    for (Shock stationary : armaSize == 0 ? List.<Shock>of() : arma().stationary()) {
      Shock shock = stationary.placed(hasMean() ? 0 : size() - armaSize, size());
      if (prior != null && hasMean()) {
        leaveCoefficientsToPrior(shock.direction);
      }
      shocks.add(shock);
    }
    if (prior != null) {
      Shock.of(prior.variance()).forEach(shock -> shocks.add(shock.placed(priorOffset(), size())));
    } else if (!hasMean()) {
      // A step's drift changes nothing in a diffuse level, and gives the first row a weight like
      // the later ones, which keeps the judgement of rank fair when drift dwarfs the noise.
      Shock.of(process.variance()).forEach(shock -> shocks.add(shock.placed(0, size())));
    }
    return shocks;
  }

  /** Makes a shock to w leave w + mean alone: an unknown mean offsets it, else it is dropped. */
  private void leaveCoefficientsToPrior(double[] direction) {
    for (int i = 0; i < terms; i++) {
      if (process.mean() == null) {
        direction[armaSize + i] = -direction[i];
      } else {
        direction[i] = 0;
      }
    }
  }

  private int priorOffset() {
    return hasMean() && process.mean() == null ? armaSize : 0;
  }

  private boolean hasMean() {
    return process.differences() == 0;
  }

  private Transition aroundMean() {
    DMatrixRMaj matrix = CommonOps_DDRM.identity(size());
    CommonOps_DDRM.insert(armaMatrix(), matrix, 0, 0);
    return new Transition(size(), matrix, shocks(size(), 0));
  }

  /** Each level gains all the differences after it, the expected next one, and the shock. */
  private Transition integrated() {
    int levels = size() - armaSize;
    DMatrixRMaj matrix = new DMatrixRMaj(size(), size());
    CommonOps_DDRM.insert(armaMatrix(), matrix, levels, levels);
    for (int i = 0; i < levels; i++) {
      for (int j = i; j < Math.min(levels + terms, size()); j += terms) {
        matrix.set(i, j, 1);
      }
    }
    return new Transition(size(), matrix, shocks(size(), levels));
  }

  private Transition arma() {
    return new Transition(armaSize, armaMatrix(), shocks(armaSize, 0));
  }

  private DMatrixRMaj armaMatrix() {
    return Arima.companion(process.ar(), armaSize / terms, terms);
  }

  /**
   * The shocks to {@code size} states of which the first {@code levels} are levels. Those take a
   * whole. The ARMA groups take I, −Θ1, … around a mean, and Φ1 − Θ1, Φ2 − Θ2, … otherwise.
   */
  private List<Shock> shocks(int size, int levels) {
    DMatrixRMaj effect = new DMatrixRMaj(size, terms);
    int whole = hasMean() ? terms : levels;
    for (int i = 0; i < whole; i++) {
      effect.set(i, i % terms, 1);
    }
    addLags(effect, whole, process.ma(), -1);
    if (!hasMean()) {
      addLags(effect, whole, process.ar(), 1);
    }
    List<Shock> shocks = new ArrayList<>();
    for (Shock shock : Shock.of(process.variance())) {
      DMatrixRMaj direction = new DMatrixRMaj(size, 1);
      CommonOps_DDRM.mult(effect, DMatrixRMaj.wrap(terms, 1, shock.direction), direction);
      shocks.add(new Shock(shock.variance, direction.data));
    }
    return shocks;
  }

  private void addLags(DMatrixRMaj effect, int firstRow, List<DMatrixRMaj> lags, double sign) {
    for (int lag = 0; lag < lags.size(); lag++) {
      for (int i = 0; i < terms; i++) {
        for (int j = 0; j < terms; j++) {
          effect.add(firstRow + lag * terms + i, j, sign * lags.get(lag).get(i, j));
        }
      }
    }
  }
}
