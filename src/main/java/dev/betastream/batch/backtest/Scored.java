package dev.betastream.batch.backtest;

import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.records.Scorecard;
import java.util.List;
import java.util.Map;

/** An estimator that scores its series' predictions as it goes. */
public interface Scored extends SeriesEstimator {
  /** The alerts are counted by series and site. */
  List<Scorecard> scorecards(Map<List<String>, Long> alerts);
}
