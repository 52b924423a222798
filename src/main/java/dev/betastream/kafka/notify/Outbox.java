package dev.betastream.kafka.notify;

import dev.betastream.model.Model;
import dev.betastream.records.Alert;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One receiver's messages that have not been taken yet, and the offsets that are therefore safe to
 * commit.
 */
final class Outbox {
  private static final Logger LOG = LoggerFactory.getLogger(Outbox.class);
  private static final int MOST_MESSAGES = 200;
  private static final long FIRST_RETRY_MILLIS = 1000;
  private static final long LONGEST_RETRY_MILLIS = 60_000;

  /** A message, with the first offset that it has from each partition. */
  private record Entry(Receiver.Message message, Map<TopicPartition, Long> offsets) {}

  private final Receiver receiver;
  private final long maxAge;
  private final List<Entry> entries = new ArrayList<>();
  private final Counter sent;
  private final Counter history;
  private final Counter failures;
  private final AtomicLong waiting = new AtomicLong();
  private long retryAt;
  private long retryAfter;

  Outbox(Receiver receiver, Model model, MeterRegistry registry) {
    this.receiver = receiver;
    maxAge = model.delivery().maxAge().toMillis();
    String[] tags = {"model", model.name(), "receiver", receiver.name()};
    String alerts = "Alerts read for a receiver, by what became of them";
    sent =
        Counter.builder("betastream.notify.alerts")
            .description(alerts)
            .tags(tags)
            .tags("outcome", "sent")
            .register(registry);
    history =
        Counter.builder("betastream.notify.alerts")
            .description(alerts)
            .tags(tags)
            .tags("outcome", "history")
            .register(registry);
    failures =
        Counter.builder("betastream.notify.failures")
            .description("Requests that a receiver did not take")
            .tags(tags)
            .register(registry);
    Gauge.builder("betastream.notify.waiting", waiting::get)
        .description("Alerts that wait to be sent")
        .tags(tags)
        .register(registry);
  }

  /** An alert without a time is as old as its record. */
  void add(Alert alert, ConsumerRecord<?, ?> record, long now) {
    long time = alert.getTime() == null ? record.timestamp() : alert.getTime().toEpochMilli();
    if (now - time > maxAge && !receiver.needs(alert)) {
      history.increment();
      return;
    }
    Entry home = null;
    for (int i = entries.size() - 1;
        home == null && i >= (receiver.keepsOrder() ? Math.max(0, entries.size() - 1) : 0);
        i--) {
      home = entries.get(i).message().add(alert, now) ? entries.get(i) : null;
    }
    if (home == null) {
      home = new Entry(receiver.open(alert, now), new HashMap<>());
      entries.add(home);
    }
    home.offsets()
        .putIfAbsent(new TopicPartition(record.topic(), record.partition()), record.offset());
    waiting.incrementAndGet();
  }

  boolean isFull() {
    return entries.size() >= MOST_MESSAGES;
  }

  boolean isEmpty() {
    return entries.isEmpty();
  }

  /**
   * Sends the first message that is due, or the first of all if no more alerts will come. Says
   * whether one was taken.
   */
  boolean send(long now, boolean hasEnded) throws InterruptedException {
    Entry due =
        entries.stream()
            .filter(entry -> hasEnded || entry.message().dueAt() <= now)
            .findFirst()
            .orElse(null);
    if (due == null || now < retryAt) {
      return false;
    }
    String fault = receiver.endpoint().post(due.message().body(now));
    if (fault != null) {
      failures.increment();
      if (retryAfter == 0) {
        LOG.warn(
            "The {} {}. Its alerts wait, and are sent again until it takes them.",
            receiver.name(),
            fault);
      }
      retryAfter = Math.min(LONGEST_RETRY_MILLIS, Math.max(FIRST_RETRY_MILLIS, 2 * retryAfter));
      retryAt = now + retryAfter;
      return false;
    }
    if (retryAfter > 0) {
      LOG.warn("The {} takes alerts again.", receiver.name());
    }
    retryAfter = 0;
    entries.remove(due);
    sent.increment((double) due.message().alerts());
    waiting.addAndGet(-due.message().alerts());
    return true;
  }

  /**
   * The offset of a partition's first alert that waits, or else the position that has been read to.
   */
  long safeOffset(TopicPartition partition, long position) {
    return entries.stream()
        .mapToLong(entry -> entry.offsets().getOrDefault(partition, position))
        .min()
        .orElse(position);
  }

  /** Another instance, or this one again, will read them anew. */
  void clear() {
    entries.clear();
    waiting.set(0);
  }
}
