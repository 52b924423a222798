package dev.betastream.estimation.detection;

import dev.betastream.model.time.Position;
import java.util.function.DoubleConsumer;
import java.util.function.DoubleSupplier;

/**
 * Page's (1954) cumulative sum of log likelihood ratios, S = max(0, S + ratio), and where it last
 * left zero.
 */
final class Cusum {
  private float evidence;
  private Position start = Position.NONE;

  void add(double ratio, Position at) {
    start = evidence == 0 ? at : start;
    evidence = evidence + ratio > 0 ? (float) (evidence + ratio) : 0;
  }

  double evidence() {
    return evidence;
  }

  Position start() {
    return start;
  }

  void reset() {
    evidence = 0;
  }

  void save(DoubleConsumer out) {
    out.accept(evidence);
    if (evidence > 0) {
      save(start, out);
    }
  }

  void restore(DoubleSupplier in) {
    evidence = (float) in.getAsDouble();
    start = evidence > 0 ? restorePosition(in) : Position.NONE;
  }

  /** An index may be too large for a double, so the slot's lead over the step goes in two parts. */
  static void save(Position position, DoubleConsumer out) {
    out.accept((double) position.step());
    long lead = position.slot() - position.step();
    out.accept((double) (lead >> Integer.SIZE));
    out.accept((double) Integer.toUnsignedLong((int) lead));
  }

  static Position restorePosition(DoubleSupplier in) {
    long step = (long) in.getAsDouble();
    return new Position(
        step, step + ((long) in.getAsDouble() << Integer.SIZE) + (long) in.getAsDouble());
  }
}
