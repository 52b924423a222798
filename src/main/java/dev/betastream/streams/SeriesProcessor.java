package dev.betastream.streams;

import dev.betastream.engine.Engine;
import dev.betastream.engine.Kind;
import dev.betastream.format.Fields;
import dev.betastream.format.ObservationReader;
import dev.betastream.format.RecordDecoder;
import dev.betastream.format.Rejections;
import dev.betastream.model.Model;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import dev.betastream.records.Alert;
import dev.betastream.records.Rejected;
import dev.betastream.regression.Series;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/** Drives the engine for one partition's series, whose states are in a changelogged store. */
final class SeriesProcessor implements Processor<String, Parcel, String, SpecificRecord> {
  static final String STORE = "series";

  private final Model model;
  private final Meters meters;
  private final RecordDecoder decoder;
  private final ObservationReader reader;
  private final Engine engine;

  @SuppressWarnings("NullAway.Init") // Kafka Streams calls init before the first record.
  private ProcessorContext<String, SpecificRecord> context;

  @SuppressWarnings("NullAway.Init")
  private KeyValueStore<String, byte[]> store;

  private SeriesProcessor(Model model, Meters meters) {
    this.model = model;
    this.meters = meters;
    decoder = new RecordDecoder(model.input());
    reader = new ObservationReader(model);
    engine = new Engine(model, EnumSet.allOf(Kind.class));
  }

  /** A supplier that brings its store. */
  static ProcessorSupplier<String, Parcel, String, SpecificRecord> supplier(
      Model model, Meters meters) {
    return new ProcessorSupplier<>() {
      @Override
      public SeriesProcessor get() {
        return new SeriesProcessor(model, meters);
      }

      @Override
      public Set<StoreBuilder<?>> stores() {
        return Set.of(
            Stores.keyValueStoreBuilder(
                    Stores.persistentKeyValueStore(STORE), Serdes.String(), Serdes.ByteArray())
                .withCachingEnabled());
      }
    };
  }

  @Override
  public void init(ProcessorContext<String, SpecificRecord> context) {
    this.context = context;
    store = context.getStateStore(STORE);
  }

  @Override
  public void process(Record<String, Parcel> record) {
    Parcel parcel = record.value();
    String name = null;
    List<SpecificRecord> results;
    try {
      Fields fields = decoder.decode(parcel.value);
      name = reader.series(fields, parcel.keyText());
      results = step(name, reader.read(fields), parcel.timestamp);
    } catch (Rejection cause) {
      meters.countRejected(cause.reason());
      results = List.of(rejected(name, cause, parcel));
    }
    for (SpecificRecord result : results) {
      if (result instanceof Alert alert) {
        meters.countAlert(alert);
      }
      context.forward(new Record<>(name, result, record.timestamp()));
    }
  }

  /** Computes first and writes last, so that a rejection leaves the store as it was. */
  private List<SpecificRecord> step(String name, Reading observation, long arrival)
      throws Rejection {
    long began = System.nanoTime();
    byte[] stored = store.get(name);
    Series series = stored == null ? engine.start(name) : engine.restore(name, stored);
    List<SpecificRecord> results = engine.step(series, observation, arrival);
    store.put(name, engine.save(series));
    meters.countAccepted(observation.planned(), System.nanoTime() - began);
    return results;
  }

  private Rejected rejected(@Nullable String series, Rejection cause, Parcel parcel) {
    Rejected rejected = Rejections.of(model, series, cause, parcel.value);
    rejected.setSource(model.input().topic());
    rejected.setPartition(parcel.partition);
    rejected.setOffset(parcel.offset);
    return rejected;
  }
}
