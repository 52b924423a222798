package dev.betastream.state;

import java.util.List;

/**
 * A network's main value, which is all that most records touch.
 *
 * @param shape a fingerprint of the coefficients' names and the orders of their dynamics
 * @param islands the sites that the weights do not name
 */
public record StoredNetwork(long shape, boolean holdsAlerts, List<String> islands) {

  void write(StateWriter out) {
    out.writeLong(shape);
    out.writeBoolean(holdsAlerts);
    out.writeList(islands, (name, each) -> each.writeString(name));
  }

  static StoredNetwork read(StateReader in) {
    return new StoredNetwork(in.readLong(), in.readBoolean(), in.readList(StateReader::readString));
  }
}
