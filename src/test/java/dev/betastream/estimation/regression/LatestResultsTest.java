package dev.betastream.estimation.regression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.betastream.Models;
import dev.betastream.engine.Engine;
import dev.betastream.engine.OrderedSeries;
import dev.betastream.engine.ResultKind;
import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.limits.Rejection;
import dev.betastream.state.ByteStore;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Random;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LatestResultsTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "formula: y ~ x1",
        "formula: y ~ x1 + lag(y, 1) + season(30)",
        "formula: y ~ x1\nfamily: negative-binomial",
        "formula: y ~ x1\nautocorrelation: auto",
        "formula: y ~ x1\n" + Models.CONSTANT
      })
  void aStoredSeriesGivesItsLastEstimateAndForecastAgain(String yaml) throws Rejection {
    Model model = Models.model(yaml + "\nforecast: {horizon: 14}");
    Engine engine = ModelKinds.engine(model, EnumSet.allOf(ResultKind.class));
    ByteStore side = Models.sideStoreOn(new HashMap<>());
    OrderedSeries series = engine.start("all", side);
    Random random = new Random(1);
    for (int row = 0; row < 150; row++) {
      List<SpecificRecord> results =
          Models.step(
              series,
              Models.reading(
                  model,
                  Models.record(
                      row,
                      row % 17 == 3 ? Double.NaN : random.nextInt(9) + (row > 100 ? 40 : 0),
                      random.nextGaussian())));
      SeriesEstimator stored =
          Models.restore(engine, Models.save(engine, series), side).estimator();
      assertThat(results).endsWith(stored.latestEstimate(), stored.latestForecast());
    }
  }
}
