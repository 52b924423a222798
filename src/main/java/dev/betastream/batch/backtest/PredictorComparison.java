package dev.betastream.batch.backtest;

import dev.betastream.estimation.forecast.ForecastIntervals;
import dev.betastream.estimation.observation.ObservationModels;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.model.Model;
import dev.betastream.records.Estimate;
import dev.betastream.records.PredictorScore;
import dev.betastream.records.Scorecard;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Three predictors of one series or site, scored on the same rows. */
final class PredictorComparison {
  /** Rows that are not scored, since any predictor's first intervals are extreme. */
  private static final int WARM_UP = 10;

  /** Errors that differ by less than this share count as equal. */
  private static final double TIE = 0.02;

  private final String model;
  private final String series;
  private final @Nullable String site;
  private final double quantile;
  private final Errors ofModel = new Errors();
  private final Errors ofConstant = new Errors();
  private final Errors ofLast = new Errors();
  final HorizonComparison horizons;
  private final boolean hasNoiseVariance;
  private double last = Double.NaN;
  private double changeSquares;
  private long changes;
  private long rows = -WARM_UP;

  PredictorComparison(Model model, String series, @Nullable String site) {
    this.model = model.name();
    this.series = series;
    this.site = site;
    quantile = new ForecastIntervals(model).quantile();
    horizons = new HorizonComparison(model);
    hasNoiseVariance = ObservationModels.of(model.parameters().law()).hasNoiseVariance();
  }

  void take(Estimate own, Estimate rival) {
    if (own.getObserved() == null) {
      return;
    }
    double observed = own.getObserved();
    boolean allPredict =
        own.getPredictionVariance() != null && rival.getPredictionVariance() != null && changes > 0;
    if (allPredict && ++rows > 0) {
      ofModel.add(observed - own.getPredicted(), own.getPredictionVariance());
      ofConstant.add(observed - rival.getPredicted(), rival.getPredictionVariance());
      ofLast.add(observed - last, changeSquares / (double) changes);
    }
    horizons.observe(own.getStep(), observed, rows > 0);
    if (!Double.isNaN(last)) {
      changeSquares += (observed - last) * (observed - last);
      changes++;
    }
    last = observed;
  }

  /** For a unit whose coefficients other units have helped to learn. */
  PredictorComparison withoutWarmUp() {
    rows = 0;
    return this;
  }

  /** Counts another's rows too. */
  void add(PredictorComparison other) {
    rows = Math.max(0, rows) + Math.max(0, other.rows);
    ofModel.add(other.ofModel);
    ofConstant.add(other.ofConstant);
    ofLast.add(other.ofLast);
    horizons.add(other.horizons);
  }

  Scorecard scorecard(long alerts) {
    String verdict =
        rows <= 0
            ? "There are too few rows to tell."
            : horizons.verdict()
                + "Given each row's regressors, the one-step error is "
                + compared(ofModel.squares, ofConstant.squares)
                + (hasNoiseVariance ? " least squares'" : " constant coefficients'")
                + " and "
                + compared(ofModel.squares, ofLast.squares)
                + " the last value's.";
    return new Scorecard(
        model,
        series,
        site,
        Math.max(0, rows),
        List.of(
            ofModel.score("model"), ofConstant.score("least-squares"), ofLast.score("last-value")),
        verdict,
        horizons.scores(),
        alerts);
  }

  static String compared(double squares, double rivals) {
    double ratio = Math.sqrt(squares / rivals);
    if (!(Math.abs(ratio - 1) >= TIE)) {
      return "level with";
    }
    return ratio > 10
        ? "far above"
        : Math.round(100 * Math.abs(ratio - 1)) + (ratio < 1 ? "% below" : "% above");
  }

  /** One predictor's sums. */
  private final class Errors {
    private double squares;
    private double sizes;
    private double covered;
    private double logDensities;

    void add(Errors other) {
      squares += other.squares;
      sizes += other.sizes;
      covered += other.covered;
      logDensities += other.logDensities;
    }

    void add(double error, double variance) {
      squares += error * error;
      sizes += Math.abs(error);
      covered += error * error <= quantile * quantile * variance ? 1 : 0;
      logDensities -= (StrictMath.log(2 * Math.PI * variance) + error * error / variance) / 2;
    }

    /** A normal interval says nothing of a family, whose forecasts have their own cover. */
    PredictorScore score(String name) {
      double count = (double) Math.max(0, rows);
      return new PredictorScore(
          name,
          ResultRecords.known(Math.sqrt(squares / count)),
          ResultRecords.known(sizes / count),
          hasNoiseVariance ? ResultRecords.known(covered / count) : null,
          hasNoiseVariance ? ResultRecords.known(logDensities / count) : null);
    }
  }
}
