package dev.betastream.state;

import java.util.List;

/** The sums of seemingly unrelated regressions, over all units' columns side by side. */
public record StoredSur(StoredSums stacked, List<String> units) {

  void write(StateWriter out) {
    stacked.write(out);
    out.writeList(units, (name, each) -> each.writeString(name));
  }

  static StoredSur read(StateReader in) {
    return new StoredSur(StoredSums.read(in), in.readList(StateReader::readString));
  }
}
