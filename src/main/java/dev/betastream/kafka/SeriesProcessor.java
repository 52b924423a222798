package dev.betastream.kafka;

import static java.util.Objects.requireNonNull;

import dev.betastream.engine.ModelSignature;
import dev.betastream.engine.ResultKind;
import dev.betastream.engine.ResultSink;
import dev.betastream.io.wire.Fields;
import dev.betastream.io.wire.InputWarnings;
import dev.betastream.io.wire.KeySpelling;
import dev.betastream.io.wire.ObservationReader;
import dev.betastream.io.wire.RecordDecoder;
import dev.betastream.io.wire.WideRecords;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.text.Names;
import dev.betastream.model.text.UserText;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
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
  private final Intake.Factory intakes;
  private final RecordDecoder decoder;
  private final ObservationReader reader;
  private final @Nullable WideRecords wide;
  private final InputWarnings warnings;
  private final boolean isStamped;

  private boolean modelIsSaved;
  private boolean isRespelt;
  private long nextSweep;
  private long steps;

  @SuppressWarnings("NullAway.Init") // Kafka Streams calls init before the first record.
  private ProcessorContext<String, SpecificRecord> context;

  @SuppressWarnings("NullAway.Init")
  private SeriesStore store;

  @SuppressWarnings("NullAway.Init")
  private PendingSeriesIndex pending;

  @SuppressWarnings("NullAway.Init")
  private Intake intake;

  @SuppressWarnings("NullAway.Init")
  private Cancellable ticking;

  SeriesProcessor(
      Model model,
      String storeName,
      RecordDecoder decoder,
      Meters meters,
      InputWarnings warnings,
      Intake.Factory intakes) {
    this.warnings = warnings;
    wide = model.isWide() ? new WideRecords(model) : null;
    this.storeName = storeName;
    this.model = model;
    this.decoder = decoder;
    this.meters = meters;
    this.intakes = intakes;
    reader = new ObservationReader(model);
    isStamped = model.time().isStamped();
  }

  @Override
  public void init(ProcessorContext<String, SpecificRecord> context) {
    this.context = context;
    KeyValueStore<String, byte[]> bytes = context.getStateStore(storeName);
    store =
        new SeriesStore(
            bytes, ModelKinds.engine(model, EnumSet.allOf(ResultKind.class)), new SeriesCache());
    byte[] earlier = store.model();
    if (earlier != null) {
      ModelSignature.requireSame(earlier, model);
    }
    modelIsSaved = earlier != null;
    isRespelt = store.isRespelt();
    pending = new PendingSeriesIndex(store, meters);
    intake = intakes.open(context.taskId(), bytes, this);
    ticking = context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::tick);
  }

  @Override
  public void process(Record<String, RoutedRecord> record) {
    meters.countReceived();
    respellOnce();
    RoutedRecord routed = record.value();
    intake.offer(
        new Arrival(
            record.key(),
            routed.source().topic().isEmpty() ? routed.from(model.input().topics().get(0)) : routed,
            record.timestamp()),
        context.recordMetadata().map(RecordMetadata::offset).orElse(0L));
  }

  @Override
  public void read(Arrival arrival) {
    if (arrival.reading != null || arrival.fault != null) {
      return;
    }
    RoutedRecord routed = arrival.routed;
    try {
      Fields fields = decoder.decode(routed.value(), routed.schemaId());
      if (wide != null) {
        String column = wide.columns(fields).get(routed.column());
        arrival.mayBegin = wide.isNumeric(fields, column);
        fields = wide.narrowed(fields, column);
      }
      arrival.series = reader.series(fields, routed.keyText());
      arrival.reading =
          reader.read(isStamped ? new Fields.Stamped(fields, routed.timestamp()) : fields);
      warnings.noticeRecord(fields, arrival.reading.time());
    } catch (Rejection cause) {
      arrival.fault = cause;
    }
  }

  @Override
  public boolean take(Arrival arrival, boolean isDue) {
    if (!isDue && !arrival.routed.isKeyedBySeries()) {
      return false;
    }
    if (!arrival.mayBegin && arrival.series != null && !store.has(arrival.series)) {
      return isDue;
    }
    Forwarder out = new Forwarder(arrival.series, arrival.routedAt);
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

  /** A rejection comes before any write, so it leaves the store as it was. */
  private boolean step(Arrival arrival, boolean isDue, Forwarder out) throws Rejection {
    boolean timed = steps % TIMED_EVERY == 0;
    long began = timed ? System.nanoTime() : 0;
    LoadedSeries series = load(requireNonNull(arrival.series), arrival);
    ParsedRecord reading = requireNonNull(arrival.reading);
    if (!isDue && !series.isNext(arrival.routed, reading)) {
      store.unload(series);
      return false;
    }
    steps++;
    if (series.partition < 0) {
      warnings.noticeSeries(series.ordered.name());
    }
    if (series.partition >= 0 && series.partition != arrival.routed.source().partition()) {
      meters.countScattered();
    }
    series.ordered.take(reading, arrival.routed.origin(), out);
    series.note(arrival.routed, arrival.routedAt);
    save(series);
    if (timed) {
      meters.timeStep(System.nanoTime() - began);
    }
    return true;
  }

  /**
   * A record that was routed by another name than its series' has a binary key, which had that
   * name.
   */
  private LoadedSeries load(String name, Arrival arrival) throws Rejection {
    LoadedSeries series = store.load(name);
    byte[] key = arrival.routed.key();
    if (series.partition < 0
        && key != null
        && KeySpelling.former(key) != null
        && store.rename(arrival.route, name)) {
      pending.reload();
      return store.load(name);
    }
    if (series.partition < 0
        && !model.input().keyed()
        && !arrival.route.equals(name)
        && Names.ofSeries(arrival.route, model.seriesFields().size()).equals(name)
        && storeName.equals(SeriesStore.NAME)) {
      throw new Rejection(
          Rejection.Reason.LATE,
          "an earlier release had routed it as the series "
              + UserText.quoted(arrival.route)
              + ", whose state has since moved; send it again");
    }
    return series;
  }

  /**
   * Gives the series that stored format 1 named 7.0, or in decomposed form, their standard names.
   */
  private void respellOnce() {
    if (!isRespelt) {
      store.respell(name -> Names.ofSeries(name, model.seriesFields().size()));
      pending.reload();
      isRespelt = true;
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

  /** Releases idle series and forgets old ones. */
  private void tick(long now) {
    respellOnce();
    intake.tick(now);
    store.cleanUp();
    boolean hasEnded = intake.hasEnded();
    List<String> due = pending.due(dueAt -> hasEnded || isPast(dueAt, now), MOST_AT_ONCE);
    due.forEach(name -> release(name, hasEnded, now));
    if (hasEnded || !due.isEmpty()) {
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
      series.ordered.release(new Forwarder(name, now));
    } else {
      series.ordered.releaseIdle(new Forwarder(name, now));
    }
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
        release(name, true, now);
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
    return time <= now && intake.hasCaughtUpTo(time);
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
    public void used(long records) {
      meters.countUsed(records);
    }

    @Override
    public void planned() {
      meters.countPlanned();
    }

    @Override
    public void passedOver() {
      meters.countPassedOver();
    }
  }
}
