package dev.betastream.batch.fit;

import static java.util.Objects.requireNonNull;

import dev.betastream.batch.FittedParameters;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/**
 * The covariance of fitted parameters, as the inverse of the observed information: minus the matrix
 * of second differences of the log likelihood at its maximum.
 */
final class ObservedInformation {
  private static final double STEP = 0.01;

  /** The least curvature that can be told from none. */
  private static final double LEAST = 1e-4;

  /** A coordinate with a standard error above this is hardly determined. */
  private static final double VAGUE = 3;

  private final LikelihoodSurface likelihood;
  private final double[] maximum;
  private final int[] free;
  private final DMatrixRMaj covariance;

  ObservedInformation(LikelihoodSurface likelihood, double[] maximum) {
    this.likelihood = likelihood;
    this.maximum = maximum;
    free = IntStream.range(0, maximum.length).filter(this::matters).toArray();
    covariance = new DMatrixRMaj(free.length, free.length);
    var eigen = DecompositionFactory_DDRM.eig(free.length, true, true);
    if (free.length > 0 && eigen.decompose(information())) {
      for (int j = 0; j < free.length; j++) {
        DMatrixRMaj vector = requireNonNull(eigen.getEigenVector(j));
        CommonOps_DDRM.multAddTransB(
            1 / Math.max(LEAST, eigen.getEigenvalue(j).real), vector, vector, covariance);
      }
    }
  }

  /** The coordinates along which the likelihood is nearly flat. */
  IntStream vague() {
    return IntStream.range(0, free.length)
        .filter(i -> covariance.get(i, i) > VAGUE * VAGUE)
        .map(i -> free[i]);
  }

  /** The variances of some quantities, by the delta method. */
  double[] variances(Function<FittedParameters, double[]> quantities) {
    double[] variances = new double[quantities.apply(likelihood.at(maximum)).length];
    DMatrixRMaj slopes = new DMatrixRMaj(variances.length, free.length);
    for (int j = 0; j < free.length; j++) {
      double[] above = quantities.apply(likelihood.at(moved(j, STEP / 10, j, 0)));
      double[] below = quantities.apply(likelihood.at(moved(j, -STEP / 10, j, 0)));
      for (int i = 0; i < variances.length; i++) {
        slopes.set(i, j, (above[i] - below[i]) / (STEP / 5));
      }
    }
    for (int i = 0; i < variances.length; i++) {
      for (int j = 0; j < free.length; j++) {
        for (int l = 0; l < free.length; l++) {
          variances[i] += slopes.get(i, j) * covariance.get(j, l) * slopes.get(i, l);
        }
      }
    }
    return variances;
  }

  /**
   * A variance at zero is on the boundary, and the lags of a process with no variance have no
   * effect.
   */
  private boolean matters(int coordinate) {
    if (coordinate == likelihood.freeParameters.size() || likelihood.isVariance(coordinate)) {
      return !likelihood.isVariance(coordinate) || maximum[coordinate] != 0;
    }
    int block = likelihood.freeParameters.get(coordinate).block();
    int[] variances =
        IntStream.range(0, maximum.length)
            .filter(
                i -> likelihood.isVariance(i) && likelihood.freeParameters.get(i).block() == block)
            .toArray();
    return variances.length == 0 || Arrays.stream(variances).anyMatch(i -> maximum[i] != 0);
  }

  private DMatrixRMaj information() {
    double top = likelihood.logLikelihood(maximum);
    double[] drops = new double[free.length];
    DMatrixRMaj information = new DMatrixRMaj(free.length, free.length);
    for (int i = 0; i < free.length; i++) {
      drops[i] =
          2 * top
              - likelihood.logLikelihood(moved(i, STEP, i, 0))
              - likelihood.logLikelihood(moved(i, -STEP, i, 0));
      for (int j = 0; j <= i; j++) {
        double drop =
            i == j
                ? drops[i]
                : (2 * top
                        - likelihood.logLikelihood(moved(i, STEP, j, STEP))
                        - likelihood.logLikelihood(moved(i, -STEP, j, -STEP))
                        - drops[i]
                        - drops[j])
                    / 2;
        information.set(i, j, Double.isFinite(drop) ? drop / (STEP * STEP) : 0);
        information.set(j, i, information.get(i, j));
      }
    }
    return information;
  }

  private double[] moved(int first, double by, int second, double secondBy) {
    double[] point = maximum.clone();
    point[free[first]] += by;
    point[free[second]] += secondBy;
    return point;
  }
}
