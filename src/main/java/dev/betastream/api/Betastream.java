package dev.betastream.api;

import dev.betastream.kafka.topology.EmbeddedProcessor;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.limits.ModelException;
import io.micrometer.core.instrument.Metrics;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;

/** A model, for use in your own Kafka Streams application or in plain Java. Immutable. */
public final class Betastream {
  private final Model model;

  private Betastream(Model model) {
    this.model = model;
  }

  /**
   * Reads a model file.
   *
   * @throws IllegalArgumentException if it has a fault, which the message names
   */
  public static Betastream load(Path modelFile) {
    return checked(() -> ModelKinds.MODEL_FILE.read(modelFile));
  }

  /** The same from its text, with paths relative to the working folder. */
  public static Betastream parse(String yaml) {
    return checked(
        () -> ModelKinds.MODEL_FILE.parse(yaml, "the model", Path.of(""), System.getenv()));
  }

  /**
   * A processor that brings its own store. It takes each record's fields by name, and gives
   * estimates, forecasts, alerts and rejections, keyed by series. All records of a series must be
   * on one partition. Its meters go to Micrometer's global registry.
   */
  public ProcessorSupplier<String, Map<String, ?>, String, SpecificRecord> processor() {
    return EmbeddedProcessor.supplier(model, Metrics.globalRegistry);
  }

  /** A fresh stepper, which keeps its series in memory. */
  public Stepper stepper() {
    return new Stepper(model);
  }

  private static Betastream checked(Supplier<Model> reader) {
    try {
      return new Betastream(reader.get());
    } catch (ModelException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }
}
