package dev.betastream.state;

import java.util.ArrayList;
import java.util.List;

/**
 * The drift variances and lags that are being learnt, and the sums of their Fisher scoring.
 *
 * @param references for each coefficient, the unit of its drift variance
 * @param perturbed filters in each of which one value is perturbed, from the value {@code
 *     firstPerturbed} on
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredTuning(
    double[] values,
    double[] references,
    int firstPerturbed,
    List<StoredKalmanFilter> perturbed,
    float[] score,
    float[] information,
    float[] meanSlopes,
    long rows,
    long rowsInBlock) {
  /** What a series that tunes nothing has, and does not store. */
  public static final StoredTuning NONE =
      new StoredTuning(
          new double[0],
          new double[0],
          0,
          List.of(),
          new float[0],
          new float[0],
          new float[0],
          0,
          0);

  void write(StateWriter out) {
    out.writeVector(values);
    out.writeShortened(references);
    out.writeLong(firstPerturbed);
    out.writeLong(perturbed.size());
    for (int i = 0; i < perturbed.size(); i++) {
      if (i == 0) {
        perturbed.get(i).write(out);
      } else {
        perturbed.get(i).writeNear(perturbed.get(i - 1), out);
      }
    }
    out.writeFloats(score);
    out.writeFloats(information);
    out.writeFloats(meanSlopes);
    out.writeLong(rows);
    out.writeLong(rowsInBlock);
  }

  static StoredTuning read(StateReader in) {
    return readSums(in.readVector(), in.readShortened(), in.readInt(), readPerturbed(in), in);
  }

  private static List<StoredKalmanFilter> readPerturbed(StateReader in) {
    List<StoredKalmanFilter> filters = new ArrayList<>();
    for (int left = in.readCount(); left > 0; left--) {
      filters.add(
          filters.isEmpty()
              ? StoredKalmanFilter.read(in)
              : StoredKalmanFilter.readNear(filters.get(filters.size() - 1), in));
    }
    return filters;
  }

  static StoredTuning readSums(
      double[] values,
      double[] references,
      int firstPerturbed,
      List<StoredKalmanFilter> perturbed,
      StateReader in) {
    long size = perturbed.size();
    return new StoredTuning(
        values,
        references,
        firstPerturbed,
        perturbed,
        in.readFloats(size),
        in.readFloats(size * (size + 1) / 2),
        in.readFloats(size),
        in.readLong(),
        in.readLong());
  }
}
