package dev.betastream.kafka.notify;

import static dev.betastream.Models.model;
import static org.assertj.core.api.Assertions.assertThat;

import dev.betastream.records.Alert;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AlertmanagerTest {
  private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

  private final Alertmanager alertmanager =
      Alertmanager.at(URI.create("http://localhost:9093"), model("formula: y ~ x"));

  @Test
  void anEndingHasTheLabelsOfItsBreachAndHasEndedByAClockThatIsBehind() {
    Map<?, ?> ending = described("level-recovery", 2);
    assertThat(ending.get("labels")).isEqualTo(described("level-breach", 2).get("labels"));
    assertThat((Instant) ending.get("endsAt"))
        .isBefore(NOW.minusSeconds(30))
        .isAfterOrEqualTo((Instant) ending.get("startsAt"));
  }

  @Test
  void theBreachesOfTwoBoundsAreTwoAlerts() {
    assertThat(described("level-breach", 2).get("labels"))
        .isNotEqualTo(described("level-breach", -2).get("labels"));
  }

  private Map<?, ?> described(String kind, double bound) {
    Alert alert = IncidentsTest.alert("a", kind, "x");
    alert.getTerms().get(0).setBefore(bound);
    return (Map<?, ?>) ((List<?>) alertmanager.open(alert, 0).body(NOW.toEpochMilli())).get(0);
  }
}
