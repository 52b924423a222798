package dev.betastream.kafka.notify;

import dev.betastream.model.Model;
import dev.betastream.model.text.NumberText;
import dev.betastream.records.Alert;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.protocol.Message;
import org.jspecify.annotations.Nullable;

/** Gets one JSON object for each incident, whose text Slack, Teams and Mattermost show. */
record Webhook(Endpoint endpoint, Model model) implements Receiver {
  /**
   * Alerts that never pause would never be sent, so an incident waits at most so many times {@code
   * group-wait}.
   */
  private static final int LONGEST_WAITS = 4;

  private static final int SHOWN = 5;

  @Override
  public String name() {
    return "webhook";
  }

  @Override
  public Message open(Alert first, long began) {
    Incident incident = new Incident(first, began);
    long wait = model.delivery().groupWait().toMillis();
    return new Message() {
      @Override
      public boolean add(Alert alert, long now) {
        boolean belongs = now <= dueAt() && Incident.Subject.of(alert).equals(incident.subject());
        if (belongs) {
          incident.absorb(new Incident(alert, now));
        }
        return belongs;
      }

      @Override
      public long dueAt() {
        return Math.min(incident.last() + wait, incident.first() + LONGEST_WAITS * wait);
      }

      @Override
      public long alerts() {
        return incident.count();
      }

      @Override
      public Object body(long now) {
        return describe(incident);
      }
    };
  }

  private Map<String, @Nullable Object> describe(Incident incident) {
    String term = incident.subject().term();
    String title =
        model.name()
            + ": "
            + NumberText.counted(incident.count(), incident.subject().kind() + " alert")
            + (term == null ? "" : " on " + term);
    Stream<String> shown =
        incident.alerts().stream().limit(SHOWN).map(alert -> "• " + alert.getMessage());
    Stream<String> rest =
        incident.count() > SHOWN
            ? Stream.of("and " + (incident.count() - SHOWN) + " more")
            : Stream.empty();
    Map<String, @Nullable Object> body = new LinkedHashMap<>();
    body.put(
        "text",
        Stream.of(Stream.of(title), shown, rest)
            .flatMap(lines -> lines)
            .map(ChatText::inert)
            .collect(Collectors.joining("\n")));
    body.put("model", model.name());
    body.put("kind", incident.subject().kind());
    body.put("term", term);
    body.put("count", incident.count());
    body.put("alerts", incident.alerts());
    return body;
  }
}
