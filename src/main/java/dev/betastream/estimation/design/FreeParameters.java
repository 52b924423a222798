package dev.betastream.estimation.design;

import dev.betastream.kalman.Arima;
import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.StateSpaceBlock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * The numbers that a layout's dynamics leave to {@code auto}, as a vector of unconstrained values
 * that does not depend on units. Online learning and {@code fit} both search over this vector.
 * Immutable.
 *
 * <p>A variance is exp(value) times a reference that the caller gives for its coefficient. Lags and
 * correlations are given by partial correlations tanh(value), so that any vector means a stationary
 * process (Barndorff-Nielsen and Schou 1973). Only a lag in a list that is partly given is its own
 * value. A joint block's matrix is kept stationary as by Ansley and Kohn (1986).
 */
public final class FreeParameters {
  /** What one value stands for. */
  public enum Role {
    VARIANCE,
    AR,
    MA,
    /** In a joint block, the effect of one coefficient's past on another. */
    CROSS_LAG,
    CORRELATION
  }

  /**
   * One value.
   *
   * @param coefficient whose variance or row of a lag it is, or else the block's first
   * @param partial whether it is a partial correlation
   */
  public record Entry(Role role, int block, int coefficient, boolean partial) {}

  public static final FreeParameters NONE = new FreeParameters(List.of(), null, 1);

  private final @Nullable Double autocorrelation;
  private final List<Arima> declared;
  private final List<Entry> entries = new ArrayList<>();
  private final int[] firstEntry;
  private final @Nullable StateSpaceBlock[] given;
  private final Dynamics atRest;

  /**
   * The numbers of these processes.
   *
   * @param autocorrelation null for white noise. Otherwise the noise is a first block, of the
   *     coefficient -1
   * @param noise the variance of that block's shocks
   */
  public FreeParameters(List<Arima> processes, @Nullable Double autocorrelation, double noise) {
    this.autocorrelation = autocorrelation;
    declared = new ArrayList<>(processes);
    if (autocorrelation != null) {
      declared.add(
          0,
          new Arima(
              List.of(single(autocorrelation)), 0, List.of(), single(noise), single(0), null));
    }
    firstEntry = new int[declared.size()];
    given = new StateSpaceBlock[declared.size()];
    int coefficient = autocorrelation == null ? 0 : -1;
    for (int b = 0; b < declared.size(); b++) {
      Arima process = declared.get(b);
      firstEntry[b] = entries.size();
      if (isAuto(process.variance())) {
        for (int i = 0; i < process.terms(); i++) {
          entries.add(new Entry(Role.VARIANCE, b, coefficient + i, false));
        }
        for (int pair = process.terms() * (process.terms() - 1) / 2; pair > 0; pair--) {
          entries.add(new Entry(Role.CORRELATION, b, coefficient, true));
        }
      }
      addLags(process.ar(), Role.AR, b, coefficient);
      addLags(process.ma(), Role.MA, b, coefficient);
      given[b] = entries.size() == firstEntry[b] ? new StateSpaceBlock(process) : null;
      coefficient += process.terms();
    }
    atRest = build(new double[entries.size()], new double[coefficient]);
  }

  /** The same, with this noise variance if the noise is a block. */
  public FreeParameters withNoise(double noise) {
    return autocorrelation == null || declared.get(0).variance().get(0) == noise
        ? this
        : new FreeParameters(declared.subList(1, declared.size()), autocorrelation, noise);
  }

  private static DMatrixRMaj single(double value) {
    return DMatrixRMaj.wrap(1, 1, new double[] {value});
  }

  public int size() {
    return entries.size();
  }

  public Entry get(int index) {
    return entries.get(index);
  }

  /** Whether the value belongs to a process that returns to a mean. */
  public boolean reverts(int index) {
    return declared.get(entries.get(index).block()).differences() == 0;
  }

  public Dynamics dynamics(double[] values, double[] references) {
    return entries.isEmpty() ? atRest : build(values, references);
  }

  /** The dynamics with every unknown at zero, which have the right states. */
  public Dynamics atRest() {
    return atRest;
  }

  /** Whether the values keep every partly given list of lags stationary. */
  public boolean allows(double[] values, double[] references) {
    for (Entry entry : entries) {
      if (entry.role() == Role.AR
          && !entry.partial()
          && !Arima.isStationary(block(entry.block(), values, references).process().ar())) {
        return false;
      }
    }
    return true;
  }

  public StateSpaceBlock block(int block, double[] values, double[] references) {
    StateSpaceBlock known = given[block];
    if (known != null) {
      return known;
    }
    Arima process = declared.get(block);
    int next = firstEntry[block];
    DMatrixRMaj variance = process.variance();
    if (isAuto(variance)) {
      variance = covariance(process.terms(), values, next, references);
      next += process.terms() * (process.terms() + 1) / 2;
    }
    List<DMatrixRMaj> ar = lags(process.ar(), values, next, references);
    List<DMatrixRMaj> ma =
        lags(
            process.ma(),
            values,
            next + countAuto(process.ar()) * process.terms() * process.terms(),
            references);
    return new StateSpaceBlock(
        new Arima(ar, process.differences(), ma, variance, process.mean(), process.prior()));
  }

  private Dynamics build(double[] values, double[] references) {
    List<StateSpaceBlock> blocks = new ArrayList<>(declared.size());
    for (int b = 0; b < declared.size(); b++) {
      blocks.add(block(b, values, references));
    }
    return new Dynamics(blocks, autocorrelation != null);
  }

  private void addLags(List<DMatrixRMaj> lags, Role role, int block, int coefficient) {
    int count = countAuto(lags);
    if (count > 0 && lags.get(0).numRows > 1) {
      int terms = lags.get(0).numRows;
      for (int cell = 0; cell < terms * terms; cell++) {
        entries.add(
            new Entry(
                cell / terms == cell % terms ? role : Role.CROSS_LAG,
                block,
                coefficient + cell / terms,
                true));
      }
      return;
    }
    entries.addAll(
        Collections.nCopies(count, new Entry(role, block, coefficient, count == lags.size())));
  }

  /** Builds the Cholesky factor row by row: each partial correlation takes a share of the rest. */
  private DMatrixRMaj covariance(int terms, double[] values, int first, double[] references) {
    DMatrixRMaj factor = new DMatrixRMaj(terms, terms);
    int pair = first + terms;
    for (int i = 0; i < terms; i++) {
      double rest =
          StrictMath.exp(values[first + i]) * references[entries.get(first + i).coefficient()];
      if (terms == 1) {
        factor.set(0, rest);
        return factor;
      }
      for (int j = 0; j < i; j++) {
        double partial = StrictMath.tanh(values[pair++]);
        factor.set(i, j, partial * Math.sqrt(rest));
        rest *= 1 - partial * partial;
      }
      factor.set(i, i, Math.sqrt(rest));
    }
    return CommonOps_DDRM.multTransB(factor, factor, new DMatrixRMaj(terms, terms));
  }

  /**
   * Φ = A L⁻¹, where L L' = I + A A'. Then Γ = L L' solves Γ = Φ Γ Φ' + I, so Φ is stationary, and
   * every stationary Φ has such an A. A is sinh of the values, which for one coefficient gives
   * tanh.
   */
  private DMatrixRMaj stationaryMatrix(int terms, double[] values, int first, double[] references) {
    DMatrixRMaj free = new DMatrixRMaj(terms, terms);
    Arrays.setAll(free.data, cell -> StrictMath.sinh(values[first + cell]));
    DMatrixRMaj factor = CommonOps_DDRM.identity(terms);
    CommonOps_DDRM.multAddTransB(free, free, factor);
    DecompositionFactory_DDRM.chol(terms, true).decompose(factor);
    TriangularSolver_DDRM.invertLower(factor.data, terms);
    DMatrixRMaj matrix = CommonOps_DDRM.mult(free, factor, null);
    int coefficient = entries.get(first).coefficient();
    for (int cell = 0; cell < terms * terms; cell++) {
      matrix.data[cell] *=
          unit(references[coefficient + cell / terms])
              / unit(references[coefficient + cell % terms]);
    }
    return matrix;
  }

  private static double unit(double reference) {
    return reference > 0 ? Math.sqrt(reference) : 1;
  }

  private List<DMatrixRMaj> lags(
      List<DMatrixRMaj> declared, double[] values, int first, double[] references) {
    int count = countAuto(declared);
    if (count == 0) {
      return declared;
    }
    if (declared.get(0).numRows > 1) {
      return List.of(stationaryMatrix(declared.get(0).numRows, values, first, references));
    }
    double[] lags = new double[declared.size()];
    int next = first;
    for (int lag = 0; lag < lags.length; lag++) {
      if (count < lags.length) {
        lags[lag] = isAuto(declared.get(lag)) ? values[next++] : declared.get(lag).get(0);
        continue;
      }
      // Durbin and Levinson's recursion.
      double[] shorter = lags.clone();
      lags[lag] = StrictMath.tanh(values[next++]);
      for (int j = 0; j < lag; j++) {
        lags[j] -= lags[lag] * shorter[lag - 1 - j];
      }
    }
    return Arrays.stream(lags).mapToObj(FreeParameters::single).toList();
  }

  private static int countAuto(List<DMatrixRMaj> lags) {
    return lags.isEmpty() ? 0 : (int) lags.stream().filter(FreeParameters::isAuto).count();
  }

  private static boolean isAuto(DMatrixRMaj matrix) {
    return Double.isNaN(matrix.get(0));
  }
}
