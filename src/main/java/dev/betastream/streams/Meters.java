package dev.betastream.streams;

import static java.util.Objects.requireNonNull;

import dev.betastream.model.Rejection.Reason;
import dev.betastream.records.Alert;
import dev.betastream.regression.AlertKind;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** The service's own meters. None is tagged by series, since there may be millions. */
final class Meters {
  private final Counter used;
  private final Counter planned;
  private final Counter rejected;
  private final Map<Reason, Counter> rejections = new EnumMap<>(Reason.class);
  private final Map<String, Counter> alerts = new HashMap<>();
  private final Counter misplaced;
  private final Timer step;

  Meters(MeterRegistry registry, String model) {
    Function<String, Counter> records =
        outcome ->
            Counter.builder("betastream.records")
                .description("Input records, by what became of them")
                .tags("model", model, "outcome", outcome)
                .register(registry);
    used = records.apply("used");
    planned = records.apply("planned");
    rejected = records.apply("rejected");
    for (Reason reason : Reason.values()) {
      rejections.put(
          reason,
          Counter.builder("betastream.rejections")
              .description("Rejected records, by reason")
              .tags("model", model, "reason", reason.label())
              .register(registry));
    }
    for (AlertKind kind : AlertKind.values()) {
      alerts.put(
          kind.label(),
          Counter.builder("betastream.alerts")
              .description("Alerts, by kind")
              .tags("model", model, "kind", kind.label())
              .register(registry));
    }
    misplaced =
        Counter.builder("betastream.misplaced")
            .description("Records of keyed input that were not on their series' partition")
            .tags("model", model)
            .register(registry);
    step =
        Timer.builder("betastream.step")
            .description("Time to load, step and store a series for one record")
            .tags("model", model)
            .register(registry);
  }

  void countAccepted(boolean isPlan, long nanoseconds) {
    (isPlan ? planned : used).increment();
    step.record(nanoseconds, TimeUnit.NANOSECONDS);
  }

  void countRejected(Reason reason) {
    rejected.increment();
    requireNonNull(rejections.get(reason)).increment();
  }

  void countAlert(Alert alert) {
    requireNonNull(alerts.get(alert.getKind())).increment();
  }

  void countMisplaced() {
    misplaced.increment();
  }

  long accepted() {
    return (long) (used.count() + planned.count());
  }
}
