package dev.betastream.state;

/**
 * Weighted sums of products of vectors.
 *
 * @param lower the products' lower triangle, row after row
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredSums(double weight, double[] mean, double[] lower) {

  void write(StateWriter out) {
    out.writeDouble(weight);
    out.writeVector(mean);
    out.writeDoubles(lower);
  }

  static StoredSums read(StateReader in) {
    double weight = in.readDouble();
    double[] mean = in.readVector();
    return new StoredSums(weight, mean, in.readDoubles(mean.length * (mean.length + 1L) / 2));
  }
}
