package dev.betastream.kafka;

import dev.betastream.engine.ModelSignature;
import dev.betastream.engine.RecordOrigin;
import dev.betastream.engine.RejectedRecords;
import dev.betastream.engine.ResultKind;
import dev.betastream.engine.ResultSink;
import dev.betastream.io.wire.Fields;
import dev.betastream.io.wire.ObservationReader;
import dev.betastream.io.wire.RecordDecoder;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Drives the engine for one partition's series, whose states are in a changelogged store. */
final class SeriesProcessor implements Processor<String, RoutedRecord, String, SpecificRecord> {
  private static final Duration TICK = Duration.ofMillis(200);

  /** The most series released or forgotten at one tick, which keeps a transaction short. */
  private static final int MOST_AT_ONCE = 10_000;

  /**
   * One record in this many is timed, since timing costs as much as the filter does. It is prime so
   * that series which take turns are all sampled.
   */
  private static final int TIMED_EVERY = 17;

  private final Model model;
  private final String storeName;
  private final Meters meters;
  private final InputProgress progress;
  private final RecordDecoder decoder;
  private final ObservationReader reader;

  private boolean modelIsSaved;
  private int releases;
  private long nextSweep;
  private long steps;

  @SuppressWarnings("NullAway.Init") // Kafka Streams calls init before the first record.
  private ProcessorContext<String, SpecificRecord> context;

  @SuppressWarnings("NullAway.Init")
  private SeriesStore store;

  @SuppressWarnings("NullAway.Init")
  private PendingSeriesIndex pending;

  @SuppressWarnings("NullAway.Init")
  private Cancellable ticking;

  SeriesProcessor(
      Model model, String storeName, RecordDecoder decoder, Meters meters, InputProgress progress) {
    this.storeName = storeName;
    this.model = model;
    this.decoder = decoder;
    this.meters = meters;
    this.progress = progress;
    reader = new ObservationReader(model);
  }

  @Override
  public void init(ProcessorContext<String, SpecificRecord> context) {
    this.context = context;
    store =
        new SeriesStore(
            context.getStateStore(storeName),
            ModelKinds.engine(model, EnumSet.allOf(ResultKind.class)),
            new SeriesCache());
    byte[] earlier = store.model();
    if (earlier != null) {
      ModelSignature.requireSame(earlier, model);
    }
    modelIsSaved = earlier != null;
    pending = new PendingSeriesIndex(store, meters);
    releases = progress.releases();
    progress.report(context.taskId(), releases);
    ticking = context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::tick);
  }

  @Override
  public void process(Record<String, RoutedRecord> record) {
    RoutedRecord routed = record.value();
    RecordOrigin origin =
        new RecordOrigin(
            model.input().topic(),
            routed.partition,
            routed.offset,
            routed.timestamp,
            () -> routed.value);
    meters.countReceived();
    String name = null;
    try {
      Fields fields = decoder.decode(routed.value, routed.schemaId);
      name = reader.series(fields, routed.keyText());
      step(name, reader.read(fields), origin, record.timestamp());
    } catch (Rejection cause) {
      new Forwarder(name, record.timestamp())
          .accept(RejectedRecords.of(model, name, cause, origin));
    }
  }

  @Override
  public void close() {
    // A task that is revived after a fault keeps its schedule, and init would add a second tick.
    ticking.cancel();
    pending.close();
    store.close();
    progress.withdraw(context.taskId());
  }

  /** A rejection comes before any write, so it leaves the store as it was. */
  private void step(String name, ParsedRecord reading, RecordOrigin origin, long now)
      throws Rejection {
    boolean timed = steps++ % TIMED_EVERY == 0;
    long began = timed ? System.nanoTime() : 0;
    LoadedSeries series = store.load(name);
    if (series.partition >= 0 && series.partition != origin.partition()) {
      meters.countScattered(name, model.time().hasGrace());
    }
    series.ordered.take(reading, origin, new Forwarder(name, now));
    series.routedAt = now;
    series.partition = origin.partition();
    save(series);
    if (timed) {
      meters.timeStep(System.nanoTime() - began);
    }
  }

  private void save(LoadedSeries series) {
    if (!modelIsSaved) {
      store.saveModel(ModelSignature.toBytes(model));
      modelIsSaved = true;
    }
    store.save(series);
    pending.update(series);
  }

  /**
   * Releases idle series and forgets old ones. A release is reported one tick later, by when the
   * commit that it asked for has been made.
   */
  private void tick(long now) {
    progress.report(context.taskId(), releases);
    store.cleanUp();
    int wanted = progress.releases();

    List<String> due = pending.due(dueAt -> wanted > releases || isPast(dueAt, now), MOST_AT_ONCE);
    due.forEach(name -> release(name, now));
    if (!due.isEmpty()) {
      context.commit();
    }
    releases = pending.isEmpty() ? wanted : releases;
    Duration forgetAfter = model.forgetAfter();
    if (forgetAfter != null) {
      sweep(forgetAfter.toMillis(), now);
    }
  }

  private void release(String name, long now) {
    LoadedSeries series = store.load(name);
    series.ordered.release(new Forwarder(name, now));
    save(series);
  }

  private void sweep(long forgetAfter, long now) {
    nextSweep = nextSweep == 0 ? now : nextSweep;
    if (!isPast(nextSweep, now)) {
      return;
    }
    List<String> forgotten = store.untouchedSince(nextSweep - forgetAfter, MOST_AT_ONCE);
    for (String name : forgotten) {
      if (pending.has(name)) {
        release(name, now);
      }
      store.delete(name);
    }
    if (!forgotten.isEmpty()) {
      meters.countForgotten(forgotten.size());
      context.commit();
    }
    nextSweep =
        forgotten.size() == MOST_AT_ONCE
            ? nextSweep
            : now + Math.min(forgetAfter / 10, Duration.ofHours(1).toMillis());
  }

  private boolean isPast(long time, long now) {
    return time <= now && progress.hasCaughtUpTo(time);
  }

  /** Sends one series' results on, and counts them. */
  private final class Forwarder implements ResultSink {
    private final @Nullable String series;
    private final long timestamp;

    Forwarder(@Nullable String series, long timestamp) {
      this.series = series;
      this.timestamp = timestamp;
    }

    @Override
    public void accept(SpecificRecord result) {
      meters.countResult(result);
      context.forward(new Record<>(series, result, timestamp));
      if (model.output().flat()) {
        ResultKind.flattened(result).forEach(this);
      }
    }

    @Override
    public void used() {
      meters.countUsed();
    }

    @Override
    public void planned() {
      meters.countPlanned();
    }
  }
}
