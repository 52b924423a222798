package dev.betastream.streams;

import dev.betastream.engine.Engine;
import dev.betastream.engine.Kind;
import dev.betastream.engine.Origin;
import dev.betastream.engine.Outlet;
import dev.betastream.engine.Rejections;
import dev.betastream.engine.Shape;
import dev.betastream.format.Fields;
import dev.betastream.format.ObservationReader;
import dev.betastream.format.RecordDecoder;
import dev.betastream.model.Model;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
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
final class SeriesProcessor implements Processor<String, Parcel, String, SpecificRecord> {
  private static final Duration TICK = Duration.ofMillis(200);

  /** The most series released or forgotten at one tick, which keeps a transaction short. */
  private static final int MOST_AT_ONCE = 10_000;

  /**
   * Timing every record would cost as much as its filter does. A prime falls in step with no round
   * of series.
   */
  private static final int TIMED_EVERY = 17;

  private final Model model;
  private final String storeName;
  private final Meters meters;
  private final Progress progress;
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
  private Holdings holdings;

  @SuppressWarnings("NullAway.Init")
  private Cancellable ticking;

  SeriesProcessor(
      Model model, String storeName, RecordDecoder decoder, Meters meters, Progress progress) {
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
            context.getStateStore(storeName), new Engine(model, EnumSet.allOf(Kind.class)));
    byte[] earlier = store.model();
    if (earlier != null) {
      Shape.requireSame(earlier, model);
    }
    modelIsSaved = earlier != null;
    holdings = new Holdings(store, meters);
    releases = progress.releases();
    progress.report(context.taskId(), releases);
    ticking = context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::tick);
  }

  @Override
  public void process(Record<String, Parcel> record) {
    Parcel parcel = record.value();
    Origin origin =
        new Origin(
            model.input().topic(),
            parcel.partition,
            parcel.offset,
            parcel.timestamp,
            () -> parcel.value);
    meters.countReceived();
    String name = null;
    try {
      Fields fields = decoder.decode(parcel.value, parcel.schemaId);
      name = reader.series(fields, parcel.keyText());
      step(name, reader.read(fields), origin, record.timestamp());
    } catch (Rejection cause) {
      new Forwarder(name, record.timestamp()).accept(Rejections.of(model, name, cause, origin));
    }
  }

  @Override
  public void close() {
    // A task that is revived after a fault keeps its schedule, and init would add a second tick.
    ticking.cancel();
    holdings.close();
    store.close();
    progress.withdraw(context.taskId());
  }

  /** A rejection comes before any write, so it leaves the store as it was. */
  private void step(String name, Reading reading, Origin origin, long now) throws Rejection {
    boolean timed = steps++ % TIMED_EVERY == 0;
    long began = timed ? System.nanoTime() : 0;
    StoredSeries series = store.load(name);
    if (series.partition >= 0 && series.partition != origin.partition()) {
      meters.countScattered(name, model.time().hasGrace());
    }
    series.lane.take(reading, origin, new Forwarder(name, now));
    series.touched = now;
    series.partition = origin.partition();
    save(series);
    if (timed) {
      meters.timeStep(System.nanoTime() - began);
    }
  }

  private void save(StoredSeries series) {
    if (!modelIsSaved) {
      store.saveModel(Shape.toBytes(model));
      modelIsSaved = true;
    }
    store.save(series);
    holdings.update(series);
  }

  /** A release is reported one tick after it asked for a commit, by when that has been made. */
  private void tick(long now) {
    progress.report(context.taskId(), releases);
    store.tidy(now);
    int wanted = progress.releases();
    long idle = model.time().idle().toMillis();
    List<String> due =
        holdings.quietest(
            touched -> wanted > releases || isPast(touched + idle, now), MOST_AT_ONCE);
    due.forEach(name -> release(name, now));
    if (!due.isEmpty()) {
      context.commit();
    }
    releases = holdings.isEmpty() ? wanted : releases;
    Duration forgetAfter = model.forgetAfter();
    if (forgetAfter != null) {
      sweep(forgetAfter.toMillis(), now);
    }
  }

  private void release(String name, long now) {
    StoredSeries series = store.load(name);
    series.lane.release(new Forwarder(name, now));
    save(series);
  }

  private void sweep(long forgetAfter, long now) {
    nextSweep = nextSweep == 0 ? now : nextSweep;
    if (!isPast(nextSweep, now)) {
      return;
    }
    List<String> forgotten = store.untouchedSince(nextSweep - forgetAfter, MOST_AT_ONCE);
    for (String name : forgotten) {
      if (holdings.has(name)) {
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
  private final class Forwarder implements Outlet {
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
        Kind.flattened(result).forEach(this);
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
