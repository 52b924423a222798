package dev.betastream.state;

/**
 * What is normal for a series, and the evidence of departures from it.
 *
 * @param numbers the monitor's sums, peaks and suspect rows, in the order in which it saves them
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredBaseline(
    int coefficients, StoredKalmanFilter line, StoredRegressorMoments moments, double[] numbers) {
  void write(StateWriter out) {
    out.writeLong(coefficients);
    line.write(out);
    moments.write(out);
    out.writeShortened(numbers);
  }

  static StoredBaseline read(StateReader in) {
    return new StoredBaseline(
        in.readInt(),
        StoredKalmanFilter.read(in),
        StoredRegressorMoments.read(in),
        in.readShortened());
  }
}
