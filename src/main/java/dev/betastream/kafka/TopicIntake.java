package dev.betastream.kafka;

import dev.betastream.model.Model;
import dev.betastream.model.limits.Limits;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * A task's intake in the service: it passes over what the task has had, and merges the input
 * partitions.
 */
final class TopicIntake implements Intake {
  /** For each record that arrives, so many steps of the merge, which is more than it needs. */
  private static final int STEPS = 4;

  /** What a thread's tasks together may spend on the merge between commits. */
  private static final long MERGE_NANOS = 1_000_000_000;

  /** A record that reaches its task so long after its timestamp is part of a backlog. */
  private static final long BACKLOG_MILLIS = 5000;

  /**
   * A batch of a backlog grows while it takes less than this, so that a slow model holds up no
   * commit.
   */
  private static final long BATCH_NANOS = 50_000_000;

  private static final int LEAST_BATCH = 16;
  private static final int GREATEST_BATCH = 8192;

  private final Model model;
  private final InputWatch watch;
  private final Meters meters;
  private final Taker taker;
  private final TaskProgress progress;
  private final SeenOffsets seen;
  private final PartitionMerge merge;

  private int batch = LEAST_BATCH;
  private int gathered;
  private long now = System.currentTimeMillis();
  private long caughtUpTo;

  // What it will have caught up to, once the records that were routed by a time have left the
  // merge.
  private long catchingUpTo;
  private long routedBy;

  private long wanted;
  private long endedAt;
  private long releasedFor;

  TopicIntake(
      Model model,
      InputWatch watch,
      Meters meters,
      TaskId task,
      KeyValueStore<String, byte[]> store,
      Taker taker) {
    this.model = model;
    this.watch = watch;
    this.meters = meters;
    this.taker = taker;
    seen = new SeenOffsets(store);
    long share = Runtime.getRuntime().maxMemory() / 8 / model.partitions();
    merge =
        new PartitionMerge(
            store, taker, meters, Math.max(8L * Limits.RECORD_BYTES, share), seen::restore);
    progress = new TaskProgress(task.partition());
    watch.follow(progress);
  }

  @Override
  public void offer(Arrival arrival, long offset) {
    if (!seen.add(arrival.routed)) {
      meters.countReadAgain();
    } else if (model.input().keyed() && merge.isEmpty()) {
      taker.read(arrival);
      taker.take(arrival, true);
      settle();
    } else if (now - arrival.routed.timestamp() < BACKLOG_MILLIS) {
      merge.offer(arrival);
      run(STEPS);
    } else {
      merge.enqueue(arrival);
      if (++gathered >= batch) {
        runBatch();
      }
    }
    progress.position = offset + 1;
  }

  @Override
  public void tick(long now) {
    // The commit that the last tick asked for has been made by now.
    progress.releasedFor = releasedFor;
    this.now = now;
    Map<TopicPartition, Watermark> watermarks = progress.watermarks;
    if (watermarks != null) {
      watermarks.forEach((partition, watermark) -> seen.fillIn(partition, watermark, now));
      merge.advance(watermarks);
      if (caughtUpTo == catchingUpTo) {
        catchingUpTo = watermarks.values().stream().mapToLong(Watermark::endedAt).min().orElse(0);
        routedBy = now;
      }
    }
    long deadline = System.nanoTime() + MERGE_NANOS / Math.max(4, model.partitions());
    while (runBatch() && System.nanoTime() < deadline) {
      // Each batch is its own work.
    }
    caughtUpTo = merge.oldestRoutedAt() > routedBy ? catchingUpTo : caughtUpTo;
    endedAt = watch.inputEndedAt();
    progress.isWaiting = !merge.isEmpty() || caughtUpTo < Math.max(wanted, endedAt);
  }

  /** Says whether there may be more to do. */
  private boolean runBatch() {
    long began = System.nanoTime();
    long before = merge.released();
    boolean hasMore = run(STEPS * batch);
    long took = System.nanoTime() - began;
    gathered = 0;
    if (took > 2 * BATCH_NANOS) {
      batch = Math.max(LEAST_BATCH, batch / 2);
    } else if (took < BATCH_NANOS && merge.released() - before >= batch) {
      batch = Math.min(GREATEST_BATCH, 2 * batch);
    }
    return hasMore;
  }

  private boolean run(int steps) {
    int done = 0;
    while (done < steps && merge.step()) {
      done++;
      if (merge.mustSettle()) {
        settle();
      }
    }
    settle();
    return done == steps;
  }

  private void settle() {
    taker.settle();
    merge.settle();
    seen.save();
  }

  @Override
  public boolean hasCaughtUpTo(long time) {
    wanted = Math.max(wanted, time);
    return caughtUpTo >= time;
  }

  @Override
  public boolean isNew(RoutedRecord record) {
    boolean isNew = seen.add(record);
    seen.save();
    return isNew;
  }

  @Override
  public long disturbedAt() {
    return watch.disturbedAt();
  }

  @Override
  public boolean hasEnded() {
    return endedAt > releasedFor && caughtUpTo >= endedAt;
  }

  @Override
  public void released() {
    releasedFor = endedAt;
  }

  @Override
  public void close() {
    merge.close();
    watch.forget(progress);
  }
}
