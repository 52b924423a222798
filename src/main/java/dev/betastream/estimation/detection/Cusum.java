package dev.betastream.estimation.detection;

import dev.betastream.model.time.Position;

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

  void save(SavedNumbers out) {
    out.put(evidence);
    if (evidence > 0) {
      out.put(start);
    }
  }

  void restore(SavedNumbers in) {
    evidence = (float) in.number();
    start = evidence > 0 ? in.position() : Position.NONE;
  }
}
