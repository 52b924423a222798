package dev.betastream.estimation.monitor;

import dev.betastream.estimation.design.InputMapper;
import dev.betastream.estimation.learning.LearningMapper;
import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.FilterMapper;
import dev.betastream.kalman.KalmanFilter;
import dev.betastream.model.AlertRules;
import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.StoredBaseline;
import dev.betastream.state.StoredBreach;
import dev.betastream.state.StoredOutlier;

/** Maps a regression's monitor and level rules to their stored parts and back. */
public final class MonitorMapper {
  private MonitorMapper() {}

  public static void save(LevelBreaches levels, Parts parts) {
    parts.put(
        Part.LEVEL_BREACHES,
        levels.breached.stream()
            .map(rule -> new StoredBreach(rule.coefficient(), rule.above(), rule.bound()))
            .toList());
  }

  public static void save(Monitor monitor, Parts parts) {
    SavedNumbers numbers = new SavedNumbers();
    monitor.save(numbers);
    KalmanFilter line = monitor.baseline.line;
    parts.put(
        Part.BASELINE,
        new StoredBaseline(
            line.dynamics().coefficients(),
            FilterMapper.toStored(line),
            LearningMapper.toStored(monitor.baseline.moments),
            numbers.toArray()));
  }

  public static void restore(Parts parts, LevelBreaches levels) {
    for (StoredBreach breach : parts.list(Part.LEVEL_BREACHES)) {
      levels.breached.add(
          new AlertRules.Level(breach.coefficient(), breach.above(), breach.bound()));
    }
  }

  /**
   * A state from before there was a baseline keeps the outlier that it held. Its baseline starts
   * from the filter at the next row.
   */
  public static void restore(Parts parts, Monitor monitor) {
    StoredBaseline stored = parts.get(Part.BASELINE);
    if (stored == null) {
      for (StoredOutlier outlier : parts.list(Part.HELD_OUTLIERS)) {
        monitor.held =
            new Finding.Outlier(
                InputMapper.restore(outlier.position()),
                outlier.score(),
                outlier.span(),
                outlier.value(),
                outlier.expected());
      }
      return;
    }
    monitor.baseline.line =
        FilterMapper.restore(
            stored.line(),
            stored.coefficients() == 0 ? Dynamics.NONE : Dynamics.constant(stored.coefficients()));
    LearningMapper.restore(stored.moments(), stored.coefficients(), monitor.baseline.moments);
    monitor.restore(new SavedNumbers(stored.numbers()));
  }
}
