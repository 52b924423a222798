package dev.betastream.state;

import org.jspecify.annotations.Nullable;

/**
 * A Kalman filter's mean and covariance.
 *
 * @param margin zero if the two arrays hold the factors U D U', and above zero if they hold the
 *     plain matrix
 * @param upper the entries above the diagonal, column after column
 * @param diffuse null once the data determine every initial value
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredKalmanFilter(
    double[] mean,
    float margin,
    double[] diagonal,
    double[] upper,
    @Nullable StoredDiffuseStart diffuse) {

  void write(StateWriter out) {
    out.writeVector(mean);
    out.writeFloat(margin);
    out.writeDoubles(diagonal);
    out.writeDoubles(upper);
    StoredDiffuseStart.write(diffuse, out);
  }

  static StoredKalmanFilter read(StateReader in) {
    return read(in, in.readCount());
  }

  static StoredKalmanFilter read(StateReader in, int states) {
    return new StoredKalmanFilter(
        in.readDoubles(states),
        in.readFloat(),
        in.readDoubles(states),
        in.readDoubles(states * (states - 1L) / 2),
        StoredDiffuseStart.read(in, states));
  }
}
