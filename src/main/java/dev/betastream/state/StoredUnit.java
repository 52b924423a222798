package dev.betastream.state;

/** What a panel keeps of one unit: its first and latest rows, and its method's weighted total. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredUnit(
    int index,
    long lastStep,
    int cohort,
    double weight,
    double squaredWeight,
    double[] origin,
    double[] last,
    double[] total) {

  void write(StateWriter out) {
    out.writeLong(index);
    out.writeLong(lastStep);
    out.writeLong(cohort);
    out.writeDouble(weight);
    out.writeDouble(squaredWeight);
    out.writeVector(origin);
    out.writeVector(last);
    out.writeVector(total);
  }

  static StoredUnit read(StateReader in) {
    return new StoredUnit(
        in.readInt(),
        in.readLong(),
        in.readInt(),
        in.readDouble(),
        in.readDouble(),
        in.readVector(),
        in.readVector(),
        in.readVector());
  }
}
