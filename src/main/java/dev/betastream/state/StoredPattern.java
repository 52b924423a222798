package dev.betastream.state;

import java.util.List;

/** In SUR, the sums of the periods that had just these units. */
public record StoredPattern(List<Integer> units, StoredSums sums) {
  void write(StateWriter out) {
    out.writeList(units, (unit, each) -> each.writeLong(unit));
    sums.write(out);
  }

  static StoredPattern read(StateReader in) {
    return new StoredPattern(in.readList(StateReader::readInt), StoredSums.read(in));
  }
}
