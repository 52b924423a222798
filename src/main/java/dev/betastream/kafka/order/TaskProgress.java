package dev.betastream.kafka.order;

import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** What one task and the {@link InputWatch} tell each other, across their threads. */
public final class TaskProgress {
  /** The task's partition of the repartition topic. */
  public final int partition;

  /** The offset there after its last record; zero before its first. */
  public volatile long position;

  /** Whether it waits for newer watermarks. */
  public volatile boolean isWaiting;

  /** The latest whose records the task has all had. */
  public volatile @Nullable Map<TopicPartition, Watermark> watermarks;

  /** The latest end of the input for which it has released everything and committed. */
  volatile long releasedFor;

  /** The watch's own. */
  public final Milestones<Map<TopicPartition, Watermark>> coming = new Milestones<>();

  TaskProgress(int partition) {
    this.partition = partition;
  }
}
