package dev.betastream.estimation.detection;

import dev.betastream.estimation.design.InputMapper;
import dev.betastream.model.AlertRules;
import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.StateException;
import dev.betastream.state.StoredBreach;
import dev.betastream.state.StoredDetector;
import dev.betastream.state.StoredMonitor;
import dev.betastream.state.StoredOutlier;
import java.util.ArrayList;
import java.util.List;

/** Maps a regression's detectors to their stored parts and back. */
public final class DetectionMapper {
  /** What the monitor's own past of extreme regressors is stored under. */
  private static final int REGRESSORS = 0;

  private DetectionMapper() {}

  public static void save(LevelBreaches levels, Parts parts) {
    List<StoredBreach> breaches = new ArrayList<>();
    levels.breached.forEach(
        rule -> breaches.add(new StoredBreach(rule.coefficient(), rule.above(), rule.bound())));
    parts.put(Part.LEVEL_BREACHES, breaches);
  }

  public static void save(InnovationMonitor monitor, Parts parts) {
    parts.put(
        Part.MONITOR,
        new StoredMonitor(
            monitor.rows, monitor.hasStarted, monitor.sinceJump, monitor.sinceAlert, monitor.unit));
    List<StoredDetector> detectors = new ArrayList<>();
    SavedNumbers extremes = new SavedNumbers();
    monitor.extremeRegressors.save(extremes);
    detectors.add(new StoredDetector(REGRESSORS, 1, extremes.toArray()));
    monitor.detectors.forEach(detector -> detectors.add(toStored(detector)));
    parts.put(Part.DETECTORS, detectors);
    List<StoredOutlier> held = new ArrayList<>();
    monitor.held.forEach(
        outlier ->
            held.add(
                new StoredOutlier(
                    InputMapper.toStored(outlier.position()),
                    outlier.score(),
                    outlier.value(),
                    outlier.expected(),
                    outlier.span(),
                    outlier.precedent().size(),
                    outlier.precedent().butForOneSpell())));
    parts.put(Part.HELD_OUTLIERS, held);
  }

  public static void restore(Parts parts, LevelBreaches levels) {
    for (StoredBreach breach : parts.list(Part.LEVEL_BREACHES)) {
      levels.breached.add(
          new AlertRules.Level(breach.coefficient(), breach.above(), breach.bound()));
    }
  }

  /** A detector that has nothing stored, or only an earlier version, starts afresh. */
  public static void restore(Parts parts, InnovationMonitor monitor) {
    StoredMonitor stored = parts.require(Part.MONITOR);
    monitor.rows = stored.rows();
    monitor.hasStarted = stored.hasStarted();
    monitor.sinceJump = stored.sinceJump();
    monitor.sinceAlert = stored.sinceAlert();
    monitor.unit = stored.unit();

    for (StoredDetector each : parts.list(Part.DETECTORS)) {
      if (each.number() == REGRESSORS) {
        monitor.extremeRegressors.restore(new SavedNumbers(each.numbers()));
      } else {
        restore(
            each,
            monitor.detectors.stream()
                .filter(detector -> detector.number() == each.number())
                .findFirst()
                .orElseThrow(
                    () ->
                        StateException.fromNewerRelease(
                            "a detector, number "
                                + each.number()
                                + ", that this release does not know")));
      }
    }
    for (StoredOutlier outlier : parts.list(Part.HELD_OUTLIERS)) {
      monitor.held.add(
          new Finding.Outlier(
              InputMapper.restore(outlier.position()),
              outlier.score(),
              -1,
              outlier.span(),
              outlier.value(),
              outlier.expected(),
              new Finding.Precedent(outlier.precedent(), outlier.butForOneSpell()),
              false));
    }
  }

  static void restore(StoredDetector stored, Detector detector) {
    if (stored.version() > detector.version()) {
      throw StateException.fromNewerRelease(
          "version %d of detector number %d".formatted(stored.version(), stored.number()));
    }
    if (stored.version() == detector.version()) {
      SavedNumbers numbers = new SavedNumbers(stored.numbers());
      detector.histories().forEach(history -> history.restore(numbers));
      detector.restore(numbers);
    }
  }

  static StoredDetector toStored(Detector detector) {
    SavedNumbers numbers = new SavedNumbers();
    detector.histories().forEach(history -> history.save(numbers));
    detector.save(numbers);
    return new StoredDetector(detector.number(), detector.version(), numbers.toArray());
  }
}
