package dev.betastream.state;

/**
 * The fit with constant coefficients that a self-tuned filter competes with.
 *
 * @param numbers its log odds, noise and rows, and the two means that give its autocorrelation
 * @param lastRow the last row's step, response and weight; empty if it keeps none
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredRival(
    int coefficients,
    StoredKalmanFilter filter,
    double[] numbers,
    double[] lastRow,
    double[] lastRegressors) {
  void write(StateWriter out) {
    out.writeLong(coefficients);
    filter.write(out);
    out.writeShortened(numbers);
    out.writeShortened(lastRow);
    out.writeShortened(lastRegressors);
  }

  static StoredRival read(StateReader in) {
    return new StoredRival(
        in.readInt(),
        StoredKalmanFilter.read(in),
        in.readShortened(),
        in.readShortened(),
        in.readShortened());
  }
}
