package dev.betastream.state;

/** The step that a series has reached, and whether it had all its sites when it closed. */
public record StoredOrder(StoredPosition position, boolean stepWasComplete) {

  void write(StateWriter out) {
    position.write(out);
    out.writeBoolean(stepWasComplete);
  }

  static StoredOrder read(StateReader in) {
    return new StoredOrder(StoredPosition.read(in), in.readBoolean());
  }
}
