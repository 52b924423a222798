package dev.betastream.state;

import java.util.List;

/** The sums of random effects since a panel's first hole. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredUnbalanced(
    StoredSums within, double[] origin, double logScale, List<Group> groups) {
  /** The units whose weights' keys lie in a range. */
  public record Group(double leastKey, double greatestKey, int units, StoredSums means) {}

  void write(StateWriter out) {
    within.write(out);
    out.writeVector(origin);
    out.writeDouble(logScale);
    out.writeList(
        groups,
        (group, each) -> {
          each.writeDouble(group.leastKey());
          each.writeDouble(group.greatestKey());
          each.writeLong(group.units());
          group.means().write(each);
        });
  }

  static StoredUnbalanced read(StateReader in) {
    return new StoredUnbalanced(
        StoredSums.read(in),
        in.readVector(),
        in.readDouble(),
        in.readList(
            each ->
                new Group(
                    each.readDouble(), each.readDouble(), each.readInt(), StoredSums.read(each))));
  }
}
