package dev.betastream.benchmark;

import dev.betastream.kalman.Arima;
import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.StateSpaceBlock;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import jdplus.toolkit.base.api.data.DoubleSeq;
import jdplus.toolkit.base.core.math.matrices.FastMatrix;
import jdplus.toolkit.base.core.ssf.basic.Coefficients;
import jdplus.toolkit.base.core.ssf.basic.Loading;
import jdplus.toolkit.base.core.ssf.univariate.OrdinaryFilter;
import jdplus.toolkit.base.core.ssf.univariate.Ssf;
import jdplus.toolkit.base.core.ssf.univariate.SsfData;
import org.apache.commons.math3.filter.DefaultMeasurementModel;
import org.apache.commons.math3.filter.DefaultProcessModel;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;

/** A Kalman filter for random-walk coefficients, used as its library means it to be. */
public enum Contender {
  BETASTREAM,
  JDEMETRA,
  /** The textbook's equations, for any number of responses. */
  EJML,
  /** The same, cut down to one response: a division in place of the inverse. */
  EJML_SCALAR,
  COMMONS_MATH;

  private static final double DRIFT = 1e-3;

  /** Rows with a noise of one, for coefficients that start as standard normals. */
  record Problem(int size, List<double[]> regressors, List<Double> responses) {
    static Problem of(int size, int rows) {
      Random random = new Random(1);
      return new Problem(
          size,
          Stream.generate(() -> DoubleStream.generate(random::nextGaussian).limit(size).toArray())
              .limit(rows)
              .toList(),
          Stream.generate(random::nextGaussian).limit(rows).toList());
    }
  }

  /** One pass over the rows, which gives the last coefficients. */
  Supplier<double[]> on(Problem problem) {
    double[][] x = problem.regressors().toArray(double[][]::new);
    double[] y = problem.responses().stream().mapToDouble(Double::doubleValue).toArray();
    return switch (this) {
      case BETASTREAM -> betastream(problem, walks(problem.size()));
      case JDEMETRA -> jdemetra(x, y, problem.size());
      case EJML, EJML_SCALAR -> () -> ejml(x, y, problem.size(), this == EJML_SCALAR);
      case COMMONS_MATH -> () -> commonsMath(x, y, problem.size());
    };
  }

  private static Dynamics walks(int size) {
    Arima walk =
        new Arima(
            List.of(), 1, List.of(), scalar(DRIFT), null, new Arima.Prior(scalar(0), scalar(1)));
    return new Dynamics(Collections.nCopies(size, new StateSpaceBlock(walk)));
  }

  /** It predicts each row before taking it in, as the service does. */
  static Supplier<double[]> betastream(Problem problem, Dynamics dynamics) {
    double[][] x = problem.regressors().toArray(double[][]::new);
    double[] y = problem.responses().stream().mapToDouble(Double::doubleValue).toArray();
    return () -> {
      KalmanFilter filter = KalmanFilter.start(dynamics);
      for (int row = 0; row < y.length; row++) {
        filter.predict(x[row]);
        filter.update(x[row], y[row], 1);
        filter.advance(1);
      }
      return filter.values();
    };
  }

  private static Supplier<double[]> jdemetra(double[][] x, double[] y, int size) {
    FastMatrix design = FastMatrix.make(y.length, size);
    design.set((row, column) -> x[row][column]);
    Ssf model =
        Ssf.of(
            Coefficients.timeVaryingCoefficients(
                DoubleSeq.of(DoubleStream.generate(() -> DRIFT).limit(size).toArray())),
            Loading.regression(design),
            1);
    SsfData data = new SsfData(y);
    return () -> {
      OrdinaryFilter filter =
          new OrdinaryFilter(
              (state, unusedModel, unusedData) -> {
                state.P().diagonal().set(1);
                return 0;
              });
      filter.process(model, data, null);
      return filter.getFinalState().a().toArray();
    };
  }

  /** In EJML's procedural style, its fastest, with nothing allocated for a row. */
  private static double[] ejml(double[][] x, double[] y, int size, boolean scalar) {
    DMatrixRMaj transition = CommonOps_DDRM.identity(size);
    DMatrixRMaj drift = CommonOps_DDRM.identity(size);
    CommonOps_DDRM.scale(DRIFT, drift);
    DMatrixRMaj covariance = CommonOps_DDRM.identity(size);
    DMatrixRMaj mean = new DMatrixRMaj(size, 1);
    DMatrixRMaj loading = new DMatrixRMaj(1, size);
    DMatrixRMaj loaded = new DMatrixRMaj(1, size);
    DMatrixRMaj gain = new DMatrixRMaj(size, 1);
    DMatrixRMaj column = new DMatrixRMaj(size, 1);
    DMatrixRMaj square = new DMatrixRMaj(size, size);
    DMatrixRMaj single = new DMatrixRMaj(1, 1);
    DMatrixRMaj inverse = new DMatrixRMaj(1, 1);
    DMatrixRMaj noise = scalar(1);
    var solver = LinearSolverFactory_DDRM.symmPosDef(1);
    for (int row = 0; row < y.length; row++) {
      loading.data = x[row];
      // K = P H' (H P H' + R)⁻¹
      CommonOps_DDRM.mult(loading, covariance, loaded);
      CommonOps_DDRM.multTransB(loaded, loading, single);
      if (scalar) {
        CommonOps_DDRM.multTransB(1 / (single.get(0) + 1), covariance, loading, gain);
      } else {
        CommonOps_DDRM.addEquals(single, noise);
        solver.setA(single);
        solver.invert(inverse);
        CommonOps_DDRM.multTransA(loading, inverse, column);
        CommonOps_DDRM.mult(covariance, column, gain);
      }
      // m += K (y - H m), P -= K H P
      CommonOps_DDRM.mult(loading, mean, single);
      CommonOps_DDRM.addEquals(mean, y[row] - single.get(0), gain);
      CommonOps_DDRM.multAdd(-1, gain, loaded, covariance);
      // m = F m, P = F P F' + Q
      CommonOps_DDRM.mult(transition, mean, column);
      mean.setTo(column);
      CommonOps_DDRM.mult(transition, covariance, square);
      CommonOps_DDRM.multTransB(square, transition, covariance);
      CommonOps_DDRM.addEquals(covariance, drift);
    }
    return mean.data;
  }

  /** Its measurement matrix is fixed when it is made, so each row needs a new filter. */
  private static double[] commonsMath(double[][] x, double[] y, int size) {
    RealMatrix identity = MatrixUtils.createRealIdentityMatrix(size);
    RealMatrix drift = identity.scalarMultiply(DRIFT);
    RealMatrix noise = MatrixUtils.createRealIdentityMatrix(1);
    RealVector mean = MatrixUtils.createRealVector(new double[size]);
    RealMatrix covariance = identity;
    for (int row = 0; row < y.length; row++) {
      var filter =
          new org.apache.commons.math3.filter.KalmanFilter(
              new DefaultProcessModel(identity, null, drift, mean, covariance),
              new DefaultMeasurementModel(MatrixUtils.createRowRealMatrix(x[row]), noise));
      filter.correct(new double[] {y[row]});
      filter.predict();
      mean = filter.getStateEstimationVector();
      covariance = filter.getErrorCovarianceMatrix();
    }
    return mean.toArray();
  }

  private static DMatrixRMaj scalar(double value) {
    return DMatrixRMaj.wrap(1, 1, new double[] {value});
  }
}
