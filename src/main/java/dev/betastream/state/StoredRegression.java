package dev.betastream.state;

/**
 * A regression's published filter, in a form that any way of learning can take over.
 *
 * @param shape a fingerprint of the coefficients' names and the orders of their dynamics
 * @param noiseInFilter the noise variance in the filter's units
 * @param noise the same in the data's units, or NaN while it is unknown
 * @param method a fingerprint of the way of learning that wrote the other parts
 */
public record StoredRegression(
    long shape,
    StoredKalmanFilter filter,
    double noiseInFilter,
    double noise,
    double logLikelihood,
    long method) {

  void write(StateWriter out) {
    out.writeFixedLong(shape);
    filter.write(out);
    out.writeDouble(noiseInFilter);
    out.writeDouble(noise);
    out.writeDouble(logLikelihood);
    out.writeLong(method);
  }

  static StoredRegression read(StateReader in) {
    return new StoredRegression(
        in.readFixedLong(),
        StoredKalmanFilter.read(in),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readLong());
  }
}
