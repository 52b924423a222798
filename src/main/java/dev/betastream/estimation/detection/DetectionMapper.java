package dev.betastream.estimation.detection;

import dev.betastream.estimation.design.InputMapper;
import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.FilterMapper;
import dev.betastream.kalman.KalmanFilter;
import dev.betastream.kalman.RecursiveLeastSquares;
import dev.betastream.model.AlertRules;
import dev.betastream.model.time.Position;
import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.StoredBreach;
import dev.betastream.state.StoredCusums;
import dev.betastream.state.StoredMonitor;
import dev.betastream.state.StoredOutlier;
import java.util.ArrayList;
import java.util.List;

/** Maps a regression's detectors to their stored parts and back. */
public final class DetectionMapper {
  private DetectionMapper() {}

  public static void save(LevelBreaches levels, Parts parts) {
    List<StoredBreach> breaches = new ArrayList<>();
    levels.breached.forEach(
        rule -> breaches.add(new StoredBreach(rule.coefficient(), rule.above(), rule.bound())));
    parts.put(Part.LEVEL_BREACHES, breaches);
  }

  public static void save(InnovationMonitor monitor, Position now, Parts parts) {
    InnovationBaseline baseline = monitor.baseline;
    parts.put(
        Part.MONITOR,
        new StoredMonitor(
            monitor.startUp,
            monitor.sinceChange,
            monitor.hasChanged,
            baseline.rows,
            baseline.squares,
            baseline.fourthPowers,
            baseline.products,
            baseline.last,
            baseline.filterShare,
            baseline.caution,
            baseline.correlation,
            baseline.allowance,
            baseline.heaviness,
            baseline.unit));
    parts.put(Part.CUSUMS, toStored(monitor.detector, now));
    List<StoredOutlier> held = new ArrayList<>();
    monitor.held.forEach(
        outlier ->
            held.add(
                new StoredOutlier(
                    InputMapper.toStored(outlier.position()),
                    outlier.score(),
                    outlier.value(),
                    outlier.expected())));
    parts.put(Part.HELD_OUTLIERS, held);
  }

  public static void restore(Parts parts, LevelBreaches levels) {
    for (StoredBreach breach : parts.list(Part.LEVEL_BREACHES)) {
      levels.breached.add(
          new AlertRules.Level(breach.coefficient(), breach.above(), breach.bound()));
    }
  }

  public static void restore(
      Parts parts, int coefficients, Position now, InnovationMonitor monitor) {
    StoredMonitor stored = parts.require(Part.MONITOR);
    monitor.startUp = stored.startUpRows();
    monitor.sinceChange = stored.sinceChange();
    monitor.hasChanged = stored.hasChanged();
    InnovationBaseline baseline = monitor.baseline;
    baseline.rows = stored.rows();
    baseline.squares = stored.squares();
    baseline.fourthPowers = stored.fourthPowers();
    baseline.products = stored.products();
    baseline.last = stored.last();
    baseline.filterShare = stored.filterShare();
    baseline.caution = stored.caution();
    baseline.correlation = stored.correlation();
    baseline.allowance = stored.allowance();
    baseline.heaviness = stored.heaviness();
    baseline.unit = stored.unit();
    monitor.detector.growTo(coefficients);
    restore(parts.require(Part.CUSUMS), now, monitor.detector);
    for (StoredOutlier outlier : parts.list(Part.HELD_OUTLIERS)) {
      monitor.held.add(
          new Outlier(
              InputMapper.restore(outlier.position()),
              outlier.score(),
              -1,
              outlier.value(),
              outlier.expected()));
    }
  }

  private static void restore(StoredCusums stored, Position now, CusumDetector detector) {
    for (StoredCusums.Sum sum : stored.sums()) {
      Cusum cusum = detector.all.get(sum.index());
      cusum.startStep = now.step() - sum.stepsAgo();
      cusum.startSlot = now.slot() - sum.slotsAgo();
      cusum.evidence = sum.evidence();
      cusum.fromOutliers = sum.fromOutliers();
      cusum.rows = sum.rows();
      cusum.hasOutlier = sum.hasOutlier();
      cusum.before = sum.before();
      cusum.sumXx = sum.sumXx();
      cusum.sumXy = sum.sumXy();
      cusum.sumYy = sum.sumYy();
    }
    StoredCusums.Refit refit = stored.refit();
    if (refit != null) {
      KalmanFilter filter =
          FilterMapper.restore(refit.filter(), Dynamics.constant(refit.before().length));
      detector.refit =
          new LeastSquaresRefit(
              refit.before(),
              new RecursiveLeastSquares(filter, refit.predicted(), refit.squares()));
    }
    detector.reviewSuspicion();
  }

  private static StoredCusums toStored(CusumDetector detector, Position now) {
    List<StoredCusums.Sum> sums = new ArrayList<>();
    for (int i = 0; i < detector.all.size(); i++) {
      Cusum cusum = detector.all.get(i);
      if (cusum.evidence > 0) {
        sums.add(
            new StoredCusums.Sum(
                i,
                cusum.evidence,
                cusum.fromOutliers,
                now.step() - cusum.startStep,
                now.slot() - cusum.startSlot,
                cusum.rows,
                cusum.hasOutlier,
                cusum.before,
                cusum.sumXx,
                cusum.sumXy,
                cusum.sumYy));
      }
    }
    LeastSquaresRefit refit = detector.refit;
    return new StoredCusums(
        sums,
        refit == null
            ? null
            : new StoredCusums.Refit(
                refit.before,
                FilterMapper.toStored(refit.fit.filter()),
                refit.fit.residuals(),
                refit.fit.squares()));
  }
}
