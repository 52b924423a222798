package dev.betastream.analysis;

import dev.betastream.engine.Engine;
import dev.betastream.engine.Kind;
import dev.betastream.model.Model;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import dev.betastream.model.Specification;
import dev.betastream.records.Estimate;
import dev.betastream.records.PredictorScore;
import dev.betastream.records.Scorecard;
import dev.betastream.regression.Results;
import dev.betastream.regression.Series;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.jspecify.annotations.Nullable;

/** Scores a model's one-step predictions beside those of least squares and of the last value. */
public final class Backtest {
  /** Rows that are not scored, since any predictor's first intervals are wild. */
  private static final int WARM_UP = 10;

  /** Errors that differ by less than this share count as equal. */
  private static final double TIE = 0.02;

  private final Model model;
  private final long now;
  private final Engine engine;
  private final Engine leastSquares;
  private final double quantile;
  private final Map<String, Contest> contests = new LinkedHashMap<>();

  public Backtest(Model model, long now) {
    this.model = model;
    this.now = now;
    engine = new Engine(model, EnumSet.of(Kind.ESTIMATES));
    leastSquares = new Engine(model.with(Specification.LEAST_SQUARES), EnumSet.of(Kind.ESTIMATES));
    quantile =
        new NormalDistribution().inverseCumulativeProbability((1 + model.forecast().level()) / 2);
  }

  public void take(String series, Reading observation) throws Rejection {
    Contest known = contests.get(series);
    Contest contest = known == null ? new Contest(series) : known;
    contest.take(observation);
    contests.put(series, contest);
  }

  public List<Scorecard> scorecards() {
    return contests.values().stream().map(Contest::scorecard).toList();
  }

  /** One predictor's sums. */
  private final class Errors {
    private double squares;
    private double sizes;
    private double covered;
    private double logDensities;

    void add(double error, double variance) {
      squares += error * error;
      sizes += Math.abs(error);
      covered += error * error <= quantile * quantile * variance ? 1 : 0;
      logDensities -= (StrictMath.log(2 * Math.PI * variance) + error * error / variance) / 2;
    }

    PredictorScore score(String name, double rows) {
      return new PredictorScore(
          name,
          Results.known(Math.sqrt(squares / rows)),
          Results.known(sizes / rows),
          Results.known(covered / rows),
          Results.known(logDensities / rows));
    }
  }

  /** One series' three predictors, scored on the same rows. */
  private final class Contest {
    private final Series tracked;
    private final Series constant;
    private final Errors ofModel = new Errors();
    private final Errors ofConstant = new Errors();
    private final Errors ofLast = new Errors();
    private double last = Double.NaN;
    private double changeSquares;
    private long changes;
    private long rows = -WARM_UP;

    Contest(String series) {
      tracked = engine.start(series);
      constant = leastSquares.start(series);
    }

    void take(Reading observation) throws Rejection {
      Estimate own = estimate(engine.step(tracked, observation, now));
      Estimate rival = estimate(leastSquares.step(constant, observation, now));
      if (own == null || rival == null || own.getObserved() == null) {
        return;
      }
      double observed = own.getObserved();
      boolean allPredict =
          own.getPredictionVariance() != null
              && rival.getPredictionVariance() != null
              && changes > 0;
      if (allPredict && ++rows > 0) {
        ofModel.add(observed - own.getPredicted(), own.getPredictionVariance());
        ofConstant.add(observed - rival.getPredicted(), rival.getPredictionVariance());
        ofLast.add(observed - last, changeSquares / (double) changes);
      }
      if (!Double.isNaN(last)) {
        changeSquares += (observed - last) * (observed - last);
        changes++;
      }
      last = observed;
    }

    Scorecard scorecard() {
      long scored = Math.max(0, rows);
      String verdict =
          scored == 0
              ? "There are too few rows to tell."
              : "The model's error is "
                  + compared(ofConstant)
                  + " least squares' and "
                  + compared(ofLast)
                  + " the last value's.";
      return new Scorecard(
          model.name(),
          tracked.name(),
          scored,
          List.of(
              ofModel.score("model", (double) scored),
              ofConstant.score("least-squares", (double) scored),
              ofLast.score("last-value", (double) scored)),
          verdict);
    }

    private String compared(Errors rival) {
      double ratio = Math.sqrt(ofModel.squares / rival.squares);
      if (!(Math.abs(ratio - 1) >= TIE)) {
        return "level with";
      }
      return ratio > 10
          ? "far above"
          : Math.round(100 * Math.abs(ratio - 1)) + (ratio < 1 ? "% below" : "% above");
    }
  }

  private static @Nullable Estimate estimate(List<SpecificRecord> results) {
    return !results.isEmpty() && results.get(0) instanceof Estimate estimate ? estimate : null;
  }
}
