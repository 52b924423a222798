package dev.betastream.kafka.notify;

import dev.betastream.model.AlertKind;
import dev.betastream.model.Model;
import dev.betastream.records.Alert;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.text.CaseUtils;
import org.apache.kafka.common.protocol.Message;

/**
 * Gets every alert, by version 2 of its API, and groups them itself. An ending is sent as its
 * alert, ended.
 */
record Alertmanager(Endpoint endpoint, Model model) implements Receiver {
  private static final String PATH = "/api/v2/alerts";
  private static final int BATCH = 500;

  /** How long an alert fires that may never have an ending, and one that waits for it. */
  private static final Duration BRIEF = Duration.ofHours(1);

  private static final Duration LASTING = Duration.ofDays(30);

  /**
   * An ending is dated back by this, since one in the future by Alertmanager's clock ends nothing.
   */
  private static final Duration SKEW = Duration.ofMinutes(1);

  static Alertmanager at(URI address, Model model) {
    return new Alertmanager(
        new Endpoint(
            URI.create(address.toString().replaceFirst("(" + PATH + ")?/*(\\?.*)?$", PATH + "$2"))),
        model);
  }

  @Override
  public String name() {
    return "alertmanager";
  }

  @Override
  public boolean needs(Alert alert) {
    return endedBy(alert).isPresent();
  }

  @Override
  public Message open(Alert first, long began) {
    List<Alert> batch = new ArrayList<>(List.of(first));
    return new Message() {
      /** An ending that shares a request with its alert might be taken before it. */
      @Override
      public boolean add(Alert alert, long now) {
        return batch.size() < BATCH && needs(alert) == needs(first) && batch.add(alert);
      }

      @Override
      public long dueAt() {
        return began;
      }

      @Override
      public long alerts() {
        return batch.size();
      }

      @Override
      public Object body(long now) {
        return batch.stream().map(alert -> describe(alert, Instant.ofEpochMilli(now))).toList();
      }
    };
  }

  @Override
  public boolean keepsOrder() {
    return true;
  }

  private Map<String, Object> describe(Alert alert, Instant now) {
    String kind = endedBy(alert).map(AlertKind::label).orElse(alert.getKind());
    Map<String, String> labels =
        new LinkedHashMap<>(
            Map.of(
                "alertname",
                "Betastream" + CaseUtils.toCamelCase(kind, true, '-'),
                "model",
                alert.getModel(),
                "kind",
                kind,
                "series",
                alert.getSeries()));
    Optional.ofNullable(Incident.Subject.of(alert).term())
        .ifPresent(term -> labels.put("term", term));
    Optional.ofNullable(alert.getSite()).ifPresent(site -> labels.put("site", site));
    if (kind.equals(AlertKind.LEVEL_BREACH.label())) {
      // One step can end one bound's breach and begin another's.
      alert.getTerms().stream()
          .findFirst()
          .ifPresent(term -> labels.put("bound", String.valueOf(term.getBefore())));
    }
    boolean lasts =
        Arrays.stream(AlertKind.values())
            .anyMatch(
                each ->
                    each.label().equals(kind)
                        && each != AlertKind.COEFFICIENT_CHANGE
                        && each.ending()
                            .filter(model.alerts().of(alert.getSeries()).kinds()::contains)
                            .isPresent());
    return Map.of(
        "labels",
        labels,
        "annotations",
        Map.of("summary", ChatText.inert(alert.getMessage())),
        "endsAt",
        needs(alert) ? now.minus(SKEW) : now.plus(lasts ? LASTING : BRIEF),
        "startsAt",
        needs(alert) ? now.minus(SKEW) : now);
  }

  private static Optional<AlertKind> endedBy(Alert alert) {
    return Arrays.stream(AlertKind.values())
        .filter(
            kind ->
                kind.ending().filter(ending -> ending.label().equals(alert.getKind())).isPresent())
        .findFirst();
  }
}
