package dev.betastream.kafka;

import static java.util.Objects.requireNonNull;

import dev.betastream.engine.ResultSink;
import dev.betastream.io.wire.InputWarnings;
import dev.betastream.io.wire.KeySpelling;
import dev.betastream.io.wire.RecordDecoder;
import dev.betastream.kinds.Engines;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.text.Names;
import dev.betastream.model.text.UserText;
import dev.betastream.model.time.TimeSpan;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** Drives the engine for one partition's series, whose states are in a changelogged store. */
final class SeriesProcessor
    implements Processor<String, RoutedRecord, String, SpecificRecord>, Intake.Taker {
  private static final Duration TICK = Duration.ofMillis(100);

  /**
   * The most series released, called silent or forgotten at one tick, which keeps a transaction
   * short.
   */
  private static final int MOST_AT_ONCE = 10_000;

  /**
   * One record in this many is timed, since timing costs as much as the filter does. It is prime so
   * that series which take turns are all sampled.
   */
  private static final int TIMED_EVERY = 17;

  /**
   * What all the processors of a service share.
   *
   * @param carriesOver whether state that was learnt under another formula is taken over
   */
  record Setup(
      Model model,
      String storeName,
      Meters meters,
      InputWarnings warnings,
      Intake.Factory intakes,
      boolean carriesOver) {
    Setup(
        Model model, String storeName, Meters meters, Intake.Factory intakes, boolean carriesOver) {
      this(model, storeName, meters, InputWarnings.ofStream(model), intakes, carriesOver);
    }
  }

  private final Setup setup;
  private final Model model;
  private final Meters meters;
  private final ArrivalReader reader;
  private final String resetTopic;

  private boolean isPrepared;
  private @Nullable SilenceWatch silences;
  private long openedAt;
  private long nextSweep;
  private long steps;

  @SuppressWarnings("NullAway.Init") // Kafka Streams calls init before the first record.
  private ProcessorContext<String, SpecificRecord> context;

  @SuppressWarnings("NullAway.Init")
  private SeriesStore store;

  @SuppressWarnings("NullAway.Init")
  private StoredModel storedModel;

  @SuppressWarnings("NullAway.Init")
  private ResultForwarder.Outlet outlet;

  @SuppressWarnings("NullAway.Init")
  private PendingSeriesIndex pending;

  @SuppressWarnings("NullAway.Init")
  private Intake intake;

  @SuppressWarnings("NullAway.Init")
  private Cancellable ticking;

  SeriesProcessor(Setup setup, RecordDecoder decoder) {
    this.setup = setup;
    model = setup.model();
    meters = setup.meters();
    reader = new ArrivalReader(model, decoder, setup.warnings());
    resetTopic = ModelTopology.resetTopic(model);
  }

  @Override
  public void init(ProcessorContext<String, SpecificRecord> context) {
    this.context = context;
    KeyValueStore<String, byte[]> bytes = context.getStateStore(setup.storeName());
    Engines engines = new Engines(model);
    storedModel = new StoredModel(bytes, engines, setup.carriesOver());
    store = new SeriesStore(bytes, engines, new SeriesCache());
    outlet = new ResultForwarder.Outlet(model, context, store, meters);
    pending = new PendingSeriesIndex(store, meters);
    intake = setup.intakes().open(context.taskId(), bytes, this);
    isPrepared = false;
    ticking = context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::tick);
  }

  @Override
  public void process(Record<String, RoutedRecord> record) {
    prepare();
    RoutedRecord routed = record.value();
    if (routed.source().topic().equals(resetTopic)) {
      if (intake.isNew(routed)) {
        reset(record.key());
      }
      return;
    }
    meters.countReceived();
    intake.offer(
        new Arrival(
            record.key(),
            routed.source().topic().isEmpty() ? routed.from(model.input().topics().get(0)) : routed,
            record.timestamp()),
        context.recordMetadata().map(RecordMetadata::offset).orElse(0L));
  }

  @Override
  public void read(Arrival arrival) {
    reader.read(arrival);
  }

  @Override
  public boolean take(Arrival arrival, boolean isDue) {
    if (!isDue && !arrival.routed.isKeyedBySeries()) {
      return false;
    }
    if (!arrival.mayBegin && arrival.series != null && !store.has(arrival.series)) {
      return isDue;
    }
    ResultSink out = outlet.of(arrival.series, arrival.routedAt);
    try {
      if (arrival.fault != null) {
        throw arrival.fault;
      }
      return step(arrival, isDue, out);
    } catch (Rejection cause) {
      out.reject(model, arrival.series, cause, arrival.routed.origin());
      return true;
    }
  }

  @Override
  public void close() {
    // A task that is revived after a fault keeps its schedule, and init would add a second tick.
    ticking.cancel();
    pending.close();
    store.close();
    intake.close();
  }

  /** The writes that a task needs as it opens, which must wait for its first transaction. */
  private void prepare() {
    if (isPrepared) {
      return;
    }
    isPrepared = true;
    if (!storedModel.isRespelt()) {
      store.respell(name -> Names.ofSeries(name, model.seriesFields().size()));
      pending.reload();
    }
    storedModel.save(false);
    TimeSpan silentAfter = model.alerts().silentAfter();
    silences = silentAfter == null ? null : new SilenceWatch(silentAfter.millis(), store);
    openedAt = context.currentSystemTimeMs();
  }

  /** A rejection comes before the record has changed anything. */
  private boolean step(Arrival arrival, boolean isDue, ResultSink out) throws Rejection {
    boolean timed = steps % TIMED_EVERY == 0;
    long began = timed ? System.nanoTime() : 0;
    LoadedSeries series = load(requireNonNull(arrival.series), arrival);
    ParsedRecord reading = requireNonNull(arrival.reading);
    if (!isDue && !series.isNext(arrival.routed, reading)) {
      store.unload(series);
      return false;
    }
    steps++;
    if (store.isEarlier(series)) {
      // What waits lacks the new formula's fields.
      series.ordered.release(out);
      series = store.carriedOver(series);
      save(series);
      series.isInUse = true;
    }
    if (series.partition < 0) {
      setup.warnings().noticeSeries(series.ordered.name());
    } else if (series.partition != arrival.routed.source().partition()) {
      meters.countScattered();
    }
    series.ordered.take(reading, arrival.routed.origin(), out);
    if (!reading.planned()) {
      hear(series, arrival.routedAt, out);
    }
    series.note(arrival.routed, arrival.routedAt);
    save(series);
    if (timed) {
      meters.timeStep(System.nanoTime() - began);
    }
    return true;
  }

  private void hear(LoadedSeries series, long at, ResultSink out) {
    if (series.isSilent) {
      series.isSilent = false;
      series.ordered.tellSilenceEnded(at, at - series.routedAt, out);
    }
    if (silences != null) {
      silences.heard(series.ordered.name(), at);
    }
  }

  /**
   * A record that was routed by another name than its series' has a binary key, or was routed by
   * stored format 1.
   */
  private LoadedSeries load(String name, Arrival arrival) throws Rejection {
    LoadedSeries series = store.load(name);
    if (series.partition >= 0 || arrival.route.equals(name)) {
      return series;
    }
    byte[] key = arrival.routed.key();
    if (key != null && KeySpelling.former(key) != null && store.rename(arrival.route, name)) {
      pending.reload();
      return store.load(name);
    }
    if (setup.storeName().equals(SeriesStore.NAME)
        && !model.input().keyed()
        && Names.ofSeries(arrival.route, model.seriesFields().size()).equals(name)) {
      throw new Rejection(
          Rejection.Reason.LATE,
          "an earlier release had routed it as the series "
              + UserText.quoted(arrival.route)
              + ", whose state has since moved; send it again");
    }
    return series;
  }

  private void save(LoadedSeries series) {
    storedModel.save(true);
    store.save(series);
    pending.update(series);
  }

  /** Releases idle series, tells of silent ones, and forgets old ones. */
  private void tick(long now) {
    prepare();
    intake.tick(now);
    store.cleanUp();
    boolean hasEnded = intake.hasEnded();
    List<String> due = pending.due(dueAt -> hasEnded || isPast(dueAt, now), MOST_AT_ONCE);
    due.forEach(name -> release(name, hasEnded, now));
    Map<String, Long> silent =
        silences == null
            ? Map.of()
            : silences.takeSilent(
                Math.max(openedAt, intake.disturbedAt()), at -> isPast(at, now), MOST_AT_ONCE);
    silent.forEach((name, heardAt) -> tellSilence(name, heardAt, now));
    if (hasEnded || !due.isEmpty() || !silent.isEmpty()) {
      context.commit();
    }
    if (hasEnded && pending.isEmpty()) {
      intake.released();
    }
    Duration forgetAfter = model.forgetAfter();
    if (forgetAfter != null) {
      sweep(forgetAfter.toMillis(), now);
    }
  }

  private void release(String name, boolean hasEnded, long now) {
    LoadedSeries series = store.load(name);
    if (hasEnded) {
      series.ordered.release(outlet.of(name, now));
    } else {
      series.ordered.releaseIdle(outlet.of(name, now));
    }
    save(series);
  }

  private void tellSilence(String name, long heardAt, long now) {
    if (store.has(name)) {
      LoadedSeries series = store.load(name);
      series.isSilent = series.ordered.tellSilence(now, now - heardAt, outlet.of(name, now));
      save(series);
    }
  }

  private void reset(String name) {
    if (store.has(name)) {
      drop(name, context.currentSystemTimeMs());
      store.noteReset(name);
    }
    context.commit();
  }

  private void sweep(long forgetAfter, long now) {
    nextSweep = nextSweep == 0 ? now : nextSweep;
    if (!isPast(nextSweep, now)) {
      return;
    }
    List<String> forgotten = store.untouchedSince(nextSweep - forgetAfter, MOST_AT_ONCE);
    forgotten.forEach(name -> drop(name, now));
    if (!forgotten.isEmpty()) {
      meters.countForgotten(forgotten.size());
      context.commit();
    }
    nextSweep =
        forgotten.size() == MOST_AT_ONCE
            ? nextSweep
            : now + Math.min(forgetAfter / 10, Duration.ofHours(1).toMillis());
  }

  /** What waits gives its results first. */
  private void drop(String name, long now) {
    if (pending.has(name)) {
      release(name, true, now);
    }
    if (silences != null) {
      silences.forget(name);
    }
    store.delete(name);
  }

  private boolean isPast(long time, long now) {
    return time <= now && intake.hasCaughtUpTo(time);
  }
}
