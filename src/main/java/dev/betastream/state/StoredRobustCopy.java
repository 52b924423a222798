package dev.betastream.state;

/** The filter that runs beside the published one for the detectors, with its own learning parts. */
public record StoredRobustCopy(StoredKalmanFilter filter, Parts learning) {

  void write(StateWriter out) {
    filter.write(out);
    learning.write(out);
  }

  static StoredRobustCopy read(StateReader in) {
    return new StoredRobustCopy(StoredKalmanFilter.read(in), Parts.read(in));
  }
}
