package dev.betastream.kalman;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/**
 * Independent blocks side by side: the whole state of a regression. Coefficients are numbered block
 * after block. Immutable, so that series with the same parameters can share it.
 */
public final class Dynamics {
  public static final Dynamics NONE = new Dynamics(List.of());

  /** A measurement needs some noise of its own, even where the noise is a state. */
  private static final double LEAST_WHITE = 1e-10;

  private static final StateSpaceBlock CONSTANT = new StateSpaceBlock(Arima.CONSTANT);

  private final StateSpaceBlock[] blocks;
  private final int firstCoefficientBlock;
  private final int[] offsets;
  private final int[] firstState;
  private final int[] meanState;
  private final boolean onlyRandomWalks;

  private final double @Nullable [] drifts;
  private final @Nullable BandedTransition banded;
  private final Centres centres;

  public Dynamics(List<StateSpaceBlock> blocks) {
    this(blocks, false);
  }

  /**
   * The first block may be autocorrelated noise, which is part of every response and of no
   * coefficient.
   */
  public Dynamics(List<StateSpaceBlock> blocks, boolean beginsWithNoise) {

    firstCoefficientBlock = beginsWithNoise ? 1 : 0;
    this.blocks = blocks.toArray(new StateSpaceBlock[0]);
    offsets = new int[blocks.size() + 1];
    int coefficients = 0;
    boolean identity = true;
    for (int b = 0; b < blocks.size(); b++) {
      offsets[b + 1] = offsets[b] + blocks.get(b).size();
      coefficients += b < firstCoefficientBlock ? 0 : blocks.get(b).terms();
      identity &= blocks.get(b).transition.isIdentity();
    }
    onlyRandomWalks = identity;
    centres = Centres.NONE;
    drifts = driftsOf(this.blocks);
    banded = bandedOrNull();
    firstState = new int[coefficients];
    meanState = new int[coefficients];
    int coefficient = 0;
    for (int b = firstCoefficientBlock; b < blocks.size(); b++) {
      for (int term = 0; term < blocks.get(b).terms(); term++) {
        int mean = blocks.get(b).meanState(term);
        firstState[coefficient] = offsets[b] + term;
        meanState[coefficient++] = mean < 0 ? -1 : offsets[b] + mean;
      }
    }
  }

  private Dynamics(Dynamics shape, StateSpaceBlock[] blocks, Centres centres) {
    this.centres = centres;
    this.blocks = blocks;
    firstCoefficientBlock = shape.firstCoefficientBlock;
    offsets = shape.offsets;
    firstState = shape.firstState;
    meanState = shape.meanState;
    onlyRandomWalks = shape.onlyRandomWalks;

    drifts = driftsOf(blocks);
    banded = bandedOrNull();
  }

  /** So many coefficients that never move, as in least squares. */
  public static Dynamics constant(int coefficients) {
    return new Dynamics(Collections.nCopies(coefficients, CONSTANT));
  }

  /** The number of states. */
  public int size() {
    return offsets[blocks.length];
  }

  public int coefficients() {
    return firstState.length;
  }

  /** The same dynamics with one block replaced by another of its shape. */
  public Dynamics with(int index, StateSpaceBlock block) {
    StateSpaceBlock[] changed = blocks.clone();
    changed[index] = block;
    return new Dynamics(this, changed, centres);
  }

  /** These blocks, and then those that wider dynamics have beyond them. */
  public Dynamics extendedTo(Dynamics wider) {
    StateSpaceBlock[] all = wider.blocks.clone();
    System.arraycopy(blocks, 0, all, 0, blocks.length);
    return new Dynamics(List.of(all), wider.firstCoefficientBlock > 0).about(centres);
  }

  /** The same dynamics, with the line turning about these centres. */
  public Dynamics about(Centres others) {
    return centres.equals(others) ? this : new Dynamics(this, blocks, others);
  }

  /** Random walks and constants like these, with each variance multiplied by a factor. */
  public Dynamics withDriftsTimes(double factor) {
    StateSpaceBlock[] scaled = new StateSpaceBlock[blocks.length];
    Arrays.setAll(
        scaled,
        b ->
            new StateSpaceBlock(
                new Arima(
                    List.of(),
                    1,
                    List.of(),
                    DMatrixRMaj.wrap(1, 1, new double[] {factor * variance(b, 0)}),
                    null,
                    null)));
    return new Dynamics(this, scaled, centres);
  }

  /** The same dynamics at a step, which matters only if a centre moves. */
  public Dynamics at(long step) {
    return about(centres.at((double) step));
  }

  /**
   * What a moving centre's slope adds to the level's variance over n steps, beyond its drift about
   * their midpoint: q Σ (j − mean j)² = q n (n² − 1) / 12.
   */
  double turningVariance(long steps) {
    int block = Arrays.binarySearch(offsets, firstState[centres.moving]);
    double n = (double) steps;
    return variance(block, 0) * n * (n * n - 1) / 12;
  }

  public Centres centres() {
    return centres;
  }

  public int blocks() {
    return blocks.length;
  }

  /** One if the noise is a block, and otherwise zero. */
  public int firstCoefficientBlock() {
    return firstCoefficientBlock;
  }

  /** The share of the noise variance that is not in the states. */
  public double whiteShare() {
    return firstCoefficientBlock == 0 ? 1 : LEAST_WHITE;
  }

  /** NaN if the noise is white. */
  public double autocorrelation() {
    return firstCoefficientBlock == 0 ? Double.NaN : blocks[0].process().ar().get(0).get(0);
  }

  public StateSpaceBlock block(int index) {
    return blocks[index];
  }

  int offset(int block) {
    return offsets[block];
  }

  int firstState(int coefficient) {
    return firstState[coefficient];
  }

  /** The second state that makes up a coefficient, or -1. */
  int meanState(int coefficient) {
    return meanState[coefficient];
  }

  /** The sum of a coefficient's own states in a vector, which leaves the centres out. */
  double ownPart(int coefficient, double[] vector) {
    int second = meanState[coefficient];
    return vector[firstState[coefficient]] + (second < 0 ? 0 : vector[second]);
  }

  /**
   * The state that a lasting change of a coefficient goes to: its level, or the mean it reverts to.
   */
  int levelState(int coefficient) {
    return meanState[coefficient] < 0 ? firstState[coefficient] : meanState[coefficient];
  }

  boolean onlyRandomWalks() {
    return onlyRandomWalks;
  }

  /**
   * Each state's drift variance for one step, if every block is a constant or a single random walk
   * that the plain covariance can take; otherwise null.
   */
  double @Nullable [] drifts() {
    return drifts;
  }

  /** The step on the plain covariance, if it may be taken and {@link #drifts} do not do better. */
  @Nullable BandedTransition plainStep() {
    // Noise that is a state leaves a matrix too near singular for the plain form after every row.
    return firstCoefficientBlock == 0 ? banded : null;
  }

  /** The variance of one block's shocks to one of its terms. */
  public double variance(int block, int term) {
    return drifts != null ? drifts[block] : blocks[block].process().variance().get(term, term);
  }

  /** Fills in the observation row: row' state = regressors' coefficients. */
  void load(double[] regressors, double[] row) {
    Arrays.fill(row, 0);
    Arrays.fill(row, 0, firstCoefficientBlock, 1);
    double one = centres.isNone() ? 0 : regressors[centres.intercept];
    for (int i = 0; i < firstState.length; i++) {
      loadOne(i, regressors[i] - one * centres.get(i), row);
    }
  }

  /** Fills in the row for which row' state is one coefficient, in the user's terms. */
  void select(int coefficient, double[] row) {
    Arrays.fill(row, 0);
    for (int i = 0; coefficient == centres.intercept && i < firstState.length; i++) {
      loadOne(i, -centres.get(i), row);
    }
    loadOne(coefficient, 1, row);
  }

  private void loadOne(int coefficient, double value, double[] row) {
    row[firstState[coefficient]] = value;
    row[levelState(coefficient)] = value;
  }

  /**
   * Restates a vector of states, given about other centres, about these: a += Σ b(j) (c(j) − old
   * c(j)).
   */
  void recentre(double[] vector, Centres old) {
    int intercept = levelState(Math.max(centres.intercept, old.intercept));
    double sum = vector[intercept];
    double magnitude = Math.abs(sum);
    for (int i = 0; i < firstState.length; i++) {
      double term = (centres.get(i) - old.get(i)) * vector[levelState(i)];
      sum += term;
      magnitude += Math.abs(term);
    }
    // The diffuse start would take what rounding leaves of a zero for information.
    vector[intercept] = Math.abs(sum) > 1e-15 * magnitude ? sum : 0;
  }

  /** Applies one step's F to a vector of states. */
  void move(double[] vector, double[] scratch) {
    if (banded != null) {
      banded.move(vector);
      return;
    }
    for (int b = 0; b < blocks.length; b++) {
      blocks[b].transition.move(vector, offsets[b], scratch);
    }
  }

  /** Random walks that all drift have no use for it, since {@link #drifts} serve them. */
  private @Nullable BandedTransition bandedOrNull() {

    boolean allDrift = drifts != null;
    for (int i = 0; drifts != null && i < drifts.length; i++) {
      allDrift &= drifts[i] > 0;
    }
    return allDrift ? null : BandedTransition.of(blocks, offsets);
  }

  private static double @Nullable [] driftsOf(StateSpaceBlock[] blocks) {
    double[] drifts = new double[blocks.length];
    for (int b = 0; b < blocks.length; b++) {
      Transition transition = blocks[b].transition;
      if (transition.size > 1 || !transition.isIdentity()) {
        return null;
      }
      drifts[b] = transition.shocks.isEmpty() ? 0 : transition.shocks.get(0).variance;
      if (!StateCovariance.takesDrift(drifts[b])) {
        return null;
      }
    }
    return drifts;
  }
}
