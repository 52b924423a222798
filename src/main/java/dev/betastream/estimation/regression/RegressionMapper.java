package dev.betastream.estimation.regression;

import dev.betastream.estimation.component.ComponentMapper;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.InputMapper;
import dev.betastream.estimation.forecast.CombinationMapper;
import dev.betastream.estimation.learning.AdaptiveFilter;
import dev.betastream.estimation.learning.LearningMapper;
import dev.betastream.estimation.monitor.MonitorMapper;
import dev.betastream.kalman.Dynamics;
import dev.betastream.kalman.FilterMapper;
import dev.betastream.kalman.KalmanFilter;
import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.StateException;
import dev.betastream.state.StoredPrediction;
import dev.betastream.state.StoredRegression;

/** Maps a regression, whether a series of its own or a network's site, to stored parts and back. */
public final class RegressionMapper {
  private RegressionMapper() {}

  static void save(RegressionEstimator estimator, Parts parts) {
    InputHistory history = estimator.history;
    InputMapper.saveLayout(history.layout(), parts);
    InputMapper.save(history, parts);
    if (history.position().hasBegun()) {
      save(estimator.regression, history.layout(), parts);
      CombinationMapper.save(estimator.combination, parts);
      RegressionEstimator.LastRow last = estimator.lastRow;
      parts.put(
          Part.PREDICTION,
          new StoredPrediction(
              last.observed(), last.predicted(), last.variance(), last.noise(), last.baseline()));
    }
  }

  public static void save(MonitoredRegression regression, CoefficientLayout layout, Parts parts) {
    AdaptiveFilter filter = regression.published.adaptiveFilter();
    parts.put(
        Part.FILTER,
        new StoredRegression(
            layout.shape(),
            FilterMapper.toStored(filter.filter()),
            filter.noise().inFilter(),
            filter.noise().variance(),
            regression.published.logLikelihood(),
            regression.setup.method(layout)));
    parts.put(Part.NEW_SLOPES, regression.newSlopes);
    ComponentMapper.save(regression.beside, parts);
    MonitorMapper.save(regression.levels, parts);
    LearningMapper.save(regression.published, parts);
    if (regression.monitor != null) {
      MonitorMapper.save(regression.monitor, parts);
    }
  }

  static void restore(Parts parts, RegressionEstimator estimator) {
    InputHistory history = estimator.history;
    InputMapper.restore(parts, history);
    if (history.position().hasBegun()) {
      restore(parts, history.layout(), estimator.regression);
      CombinationMapper.restore(parts, estimator.combination);
      StoredPrediction last = parts.get(Part.PREDICTION);
      // Format 1 kept none.
      if (last != null) {
        estimator.lastRow =
            new RegressionEstimator.LastRow(
                last.observed(), last.predicted(), last.variance(), last.noise(), last.baseline());
      }
    }
  }

  /**
   * Fills in a fresh regression. If the model's way of learning has changed, the coefficients and
   * the noise carry over, and the tuning starts afresh.
   */
  public static void restore(
      Parts parts, CoefficientLayout layout, MonitoredRegression regression) {
    StoredRegression stored = parts.require(Part.FILTER);
    if (stored.shape() != layout.shape()) {
      throw StateException.fromModelWith("other dynamics");
    }
    Dynamics states = layout.freeParameters().atRest();
    KalmanFilter filter =
        FilterMapper.restore(
            stored.filter(), states.about(FilterMapper.restoreCentres(parts, layout.intercept())));
    LearningMapper.restoreLogLikelihood(stored, regression.published);
    regression.newSlopes = parts.list(Part.NEW_SLOPES);
    ComponentMapper.restore(parts, regression.beside);
    MonitorMapper.restore(parts, regression.levels);
    // Earlier releases said in the lowest bit whether there was a monitor.
    if (stored.method() >> 1 == regression.setup.method(layout) >> 1) {
      LearningMapper.restore(parts, filter, layout, regression.published);
    } else {
      regression.published.resume(filter, stored.noiseInFilter(), stored.noise(), layout);
    }
    if (regression.monitor != null) {
      MonitorMapper.restore(parts, regression.monitor);
    }
  }
}
