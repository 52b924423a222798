package dev.betastream.estimation.regression;

import dev.betastream.estimation.EstimatorFactory;
import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.component.Components;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.forecast.Counterfactual;
import dev.betastream.estimation.forecast.ForecastCombination;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.text.UserText;
import dev.betastream.model.time.Position;
import dev.betastream.records.Impact;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/**
 * Learns a regression up to a period, and keeps that period's records to say how they differ from
 * it.
 */
public final class ImpactEstimator implements SeriesEstimator {
  /**
   * How far ahead the smoothers are scored. Only a lag or a trend has them, since they make a long
   * total's interval too wide.
   */
  private static final int CHECKED_HORIZON = 150;

  private final Model model;
  private final String series;
  private final long since;
  private final long until;
  private final RegressionEstimator before;

  /** Takes every record, so that the period's are rejected as in any other command. */
  private final InputHistory real;

  private final List<Kept> period = new ArrayList<>();

  /** The period's records, and its steps without one. */
  private long length;

  private double lastResponse = Double.NaN;

  private record Kept(ParsedRecord record, Position at, double response) {}

  private ImpactEstimator(
      RowBuilder rowBuilder,
      MonitoredRegression.Setup setup,
      String series,
      SideStore sideStore,
      long since,
      long until) {
    this.series = series;
    this.since = since;
    this.until = until;
    model = rowBuilder.model();
    real = new InputHistory(rowBuilder);
    before =
        new RegressionEstimator(
            series,
            model.pool(),
            null,
            false,
            new InputHistory(rowBuilder),
            new MonitoredRegression(
                setup, series, null, Components.online(model, rowBuilder.parameters(), sideStore)),
            ForecastCombination.isNeeded(rowBuilder, 1)
                ? new ForecastCombination(CHECKED_HORIZON)
                : null);
  }

  /** For the period between two slots, which are both included. */
  public static EstimatorFactory factory(
      Model model, FilterSpecification parameters, long since, long until) {
    RowBuilder rowBuilder = new RowBuilder(model, parameters);
    MonitoredRegression.Setup setup = MonitoredRegression.Setup.of(model, parameters);
    return (series, sideStore) ->
        new ImpactEstimator(rowBuilder, setup, series, sideStore, since, until);
  }

  @Override
  public void check(ParsedRecord observation) throws Rejection {
    real.check(observation);
  }

  @Override
  public void take(Position at, ParsedRecord observation, Consumer<SpecificRecord> out)
      throws Rejection {
    RegressionRow row = real.take(observation, at);
    if (at.slot() < since) {
      before.take(at, observation, result -> {});
      lastResponse = Double.isNaN(row.observed) ? lastResponse : row.observed;
    } else if (at.slot() <= until && before.history.position().hasBegun()) {
      length += Math.max(1, row.elapsed);
      if (length > Limits.IMPACT_ROWS) {
        throw new ModelException(
            "the series %s has more than %,d rows or steps from its last row before --since, which is the most that impact predicts; give an earlier --until"
                .formatted(UserText.quoted(series), Limits.IMPACT_ROWS));
      }
      period.add(new Kept(observation, at, row.weight == 0 ? Double.NaN : row.observed));
    }
  }

  /** It can be asked once, after the last record. */
  public Impact impact() {
    Counterfactual unchanged =
        new Counterfactual(
            model,
            before.history,
            before.regression.forecasting(),
            before.combination,
            (int) length,
            lastResponse);
    try {
      for (Kept kept : period) {
        unchanged.take(kept.record(), kept.at(), kept.response());
      }
    } catch (Rejection cause) {
      throw new ModelException(
          "the predictions for the series "
              + UserText.quoted(series)
              + " cannot go on: "
              + cause.getMessage());
    }
    return unchanged.impact(series);
  }
}
