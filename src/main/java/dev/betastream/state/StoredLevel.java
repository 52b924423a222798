package dev.betastream.state;

import java.util.List;

/** One combination of factor levels that has been met in the term with this index. */
public record StoredLevel(int term, List<String> levels) {

  void write(StateWriter out) {
    out.writeLong(term);
    out.writeList(levels, (level, each) -> each.writeString(level));
  }

  static StoredLevel read(StateReader in) {
    return new StoredLevel(in.readInt(), in.readList(StateReader::readString));
  }
}
