package dev.betastream.estimation.detection;

import static dev.betastream.Models.model;
import static org.assertj.core.api.Assertions.assertThat;

import dev.betastream.Simulation;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.learning.AdaptiveFilter;
import dev.betastream.estimation.learning.Innovation;
import dev.betastream.estimation.learning.LearningPolicy;
import dev.betastream.estimation.learning.OnlineRegression;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every detector must do, each on its own beside a filter that learns. */
@Tag("core")
class DetectorConformanceTest {
  private static final AlertThresholds THRESHOLDS = new AlertThresholds(10_000);

  static IntStream detectors() {
    return IntStream.range(0, InnovationMonitor.DETECTORS.size());
  }

  @ParameterizedTest
  @MethodSource("detectors")
  void findsNothingInCleanData(int detector) throws Rejection {
    assertThat(findings(detector, new Simulation(3, 900, 1).noisy(), false)).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("detectors")
  void findsTroubleAndTheSameInAnyUnitsAndThroughStorage(int detector) throws Rejection {
    List<Integer> rows = findings(detector, troubled(), false);
    assertThat(rows).isNotEmpty().allMatch(row -> row >= 400);
    assertThat(findings(detector, troubled(), true)).isEqualTo(rows);
    assertThat(findings(detector, troubled().shaped((row, y) -> y * 0x1p40), false))
        .isEqualTo(rows);
  }

  @Test
  void numbersDiffer() {
    assertThat(detectors().mapToObj(i -> make(i).number()))
        .doesNotHaveDuplicates()
        .doesNotContain(0);
  }

  /** A level that jumps, and later a sensor that all but freezes. */
  private static Simulation troubled() {
    return new Simulation(3, 1100, 1).noisy(row -> row < 900 ? 1 : 0.01).shifted(0, 400, 12);
  }

  private static Detector make(int index) {
    return InnovationMonitor.DETECTORS.get(index).apply(THRESHOLDS);
  }

  private static List<Integer> findings(int index, Simulation data, boolean stored)
      throws Rejection {
    Model model = model(data.formula());
    InputHistory inputs = new InputHistory(new RowBuilder(model, model.parameters()));
    OnlineRegression regression =
        new OnlineRegression(LearningPolicy.of(model.parameters(), model.formula()), List.of());
    Detector detector = make(index);
    List<Integer> found = new ArrayList<>();
    List<ParsedRecord> readings = data.readings(model);
    double unit = 0;
    for (int t = 0; t < readings.size(); t++) {
      RegressionRow row = inputs.take(readings.get(t), new Position(t + 1L, t));
      Innovation innovation = regression.step(row, detector.isSuspicious());
      AdaptiveFilter filter = regression.adaptiveFilter();
      if (t > 5) {
        double score = innovation.error / Math.sqrt(innovation.filterVariance * unit);
        Finding finding =
            detector.inspect(new Residual(row, innovation, filter, unit, score, t - 5L, t > 60));
        if (finding instanceof Finding.Change change) {
          filter.adapt(change.change(), innovation);
          detector.restart();
        }
        if (finding != null) {
          found.add(t);
        }
      }
      unit = detector.isSuspicious() ? unit : filter.noise().observedUnit();
      if (stored) {
        Detector fresh = make(index);
        DetectionMapper.restore(DetectionMapper.toStored(detector), fresh);
        detector = fresh;
      }
    }
    return found;
  }
}
