package dev.betastream.state;

/**
 * What outliers are judged by: each regressor's mean square, count and run of extreme values, and
 * the response's run and rate of outliers.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredRobustWeights(
    double[] meanSquares, int[] counts, int[] extremeRuns, int outlierRun, float outlierRate) {
  /** A run is shorter than this, and shares a varint with its count. */
  private static final int RUN_LENGTHS = 3;

  void write(StateWriter out) {
    out.writeVector(meanSquares);
    for (int i = 0; i < counts.length; i++) {
      out.writeLong((long) counts[i] * RUN_LENGTHS + extremeRuns[i]);
    }
    out.writeLong(outlierRun);
    out.writeFloat(outlierRate);
  }

  static StoredRobustWeights read(StateReader in) {
    return read(in, in.readCount());
  }

  static StoredRobustWeights read(StateReader in, int coefficients) {
    double[] meanSquares = in.readDoubles(coefficients);
    int[] counts = new int[coefficients];
    int[] runs = new int[coefficients];
    for (int i = 0; i < coefficients; i++) {
      int both = in.readInt();
      counts[i] = both / RUN_LENGTHS;
      runs[i] = both % RUN_LENGTHS;
    }
    return new StoredRobustWeights(meanSquares, counts, runs, in.readInt(), in.readFloat());
  }
}
