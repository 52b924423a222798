package dev.betastream.state;

import org.jspecify.annotations.Nullable;

/**
 * A filter that differs little from the main one, as the differences of their numbers' bits.
 *
 * @param differences of the mean, the diagonal and the entries above it
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredPerturbedFilter(
    int states, long[] differences, int margin, @Nullable StoredDiffuseStart diffuse) {

  public static StoredPerturbedFilter of(StoredKalmanFilter filter, StoredKalmanFilter main) {
    int states = main.mean().length;
    long[] differences = new long[2 * states + main.upper().length];
    subtract(filter.mean(), main.mean(), differences, 0);
    subtract(filter.diagonal(), main.diagonal(), differences, states);
    subtract(filter.upper(), main.upper(), differences, 2 * states);
    return new StoredPerturbedFilter(
        states,
        differences,
        Float.floatToRawIntBits(filter.margin()) - Float.floatToRawIntBits(main.margin()),
        filter.diffuse());
  }

  public StoredKalmanFilter beside(StoredKalmanFilter main) {
    if (states != main.mean().length) {
      throw new IllegalArgumentException("a filter does not have the model's size");
    }
    return new StoredKalmanFilter(
        added(main.mean(), 0),
        Float.intBitsToFloat(Float.floatToRawIntBits(main.margin()) + margin),
        added(main.diagonal(), states),
        added(main.upper(), 2 * states),
        diffuse);
  }

  void write(StateWriter out) {
    out.writeLong(states);
    out.writeDifferences(differences);
    out.writeLong(margin);
    StoredDiffuseStart.write(diffuse, out);
  }

  static StoredPerturbedFilter read(StateReader in) {
    int states = in.readCount();
    return new StoredPerturbedFilter(
        states,
        in.readDifferences(states * (states + 3L) / 2),
        in.readInt(),
        StoredDiffuseStart.read(in, states));
  }

  private static void subtract(double[] values, double[] main, long[] into, int from) {
    for (int i = 0; i < main.length; i++) {
      into[from + i] = Double.doubleToRawLongBits(values[i]) - Double.doubleToRawLongBits(main[i]);
    }
  }

  private double[] added(double[] main, int from) {
    double[] values = new double[main.length];
    for (int i = 0; i < main.length; i++) {
      values[i] =
          Double.longBitsToDouble(Double.doubleToRawLongBits(main[i]) + differences[from + i]);
    }
    return values;
  }
}
