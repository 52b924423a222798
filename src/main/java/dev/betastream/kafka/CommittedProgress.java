package dev.betastream.kafka;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.processor.TaskId;
import org.slf4j.LoggerFactory;

/** Progress as the consumer group's committed offsets show it, over all instances. */
final class CommittedProgress implements InputProgress, AutoCloseable {
  private final Runnable awaitCaughtUp;
  private final ExecutorService checker =
      Executors.newSingleThreadExecutor(
          work -> {
            Thread thread = new Thread(work, "progress");
            thread.setDaemon(true);
            return thread;
          });
  private final AtomicBoolean checking = new AtomicBoolean();
  private final AtomicInteger releases = new AtomicInteger();
  private final Map<TaskId, Integer> reports = new ConcurrentHashMap<>();
  private volatile long caughtUpTo;

  /** The wait returns once what is on the topics as it begins has been committed. */
  CommittedProgress(Runnable awaitCaughtUp) {
    this.awaitCaughtUp = awaitCaughtUp;
  }

  @Override
  public boolean hasCaughtUpTo(long time) {
    if (caughtUpTo < time && !checker.isShutdown() && checking.compareAndSet(false, true)) {
      checker.execute(this::check);
    }
    return caughtUpTo >= time;
  }

  @Override
  public int releases() {
    return releases.get();
  }

  @Override
  public void report(TaskId task, int done) {
    reports.put(task, done);
  }

  @Override
  public void withdraw(TaskId task) {
    reports.remove(task);
  }

  /** Asks this instance's tasks to release everything, and tells when they have. */
  BooleanSupplier releaseAll() {
    int round = releases.incrementAndGet();
    return () -> reports.values().stream().allMatch(done -> done >= round);
  }

  @Override
  public void close() {
    checker.shutdownNow();
  }

  private void check() {
    long began = System.currentTimeMillis();
    try {
      awaitCaughtUp.run();
      caughtUpTo = began;
    } catch (ServiceException | KafkaException e) {
      LoggerFactory.getLogger(CommittedProgress.class)
          .info("Cannot tell whether the service has caught up, so records keep waiting", e);
    } finally {
      checking.set(false);
    }
  }
}
