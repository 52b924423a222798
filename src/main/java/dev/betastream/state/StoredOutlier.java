package dev.betastream.state;

/**
 * An outlier whose alert waits for the next rows.
 *
 * @param span the rows that the value is a mean of, or zero if it is set against a prediction
 * @param precedent the largest earlier distance of its kind, or NaN
 */
public record StoredOutlier(
    StoredPosition position,
    double score,
    double value,
    double expected,
    int span,
    double precedent,
    boolean butForOneSpell) {

  void write(StateWriter out) {
    position.write(out);
    out.writeDouble(score);
    out.writeDouble(value);
    out.writeDouble(expected);
    out.writeLong(span);
    out.writeDouble(precedent);
    out.writeBoolean(butForOneSpell);
  }

  static StoredOutlier read(StateReader in) {
    return new StoredOutlier(
        StoredPosition.read(in),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readInt(),
        in.readDouble(),
        in.readBoolean());
  }
}
