package dev.betastream.state;

/** The sums of two-way fixed effects. The arrays are by cohort. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredTwoWay(
    StoredSums aboutPeriods,
    StoredSums together,
    double[] sizes,
    double[] periods,
    double[] squaredPeriods) {

  void write(StateWriter out) {
    aboutPeriods.write(out);
    together.write(out);
    out.writeVector(sizes);
    out.writeVector(periods);
    out.writeVector(squaredPeriods);
  }

  static StoredTwoWay read(StateReader in) {
    return new StoredTwoWay(
        StoredSums.read(in),
        StoredSums.read(in),
        in.readVector(),
        in.readVector(),
        in.readVector());
  }
}
