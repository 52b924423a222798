package dev.betastream.engine;

import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Takes what the engine gives, and hears what became of each record. */
public interface ResultSink extends Consumer<SpecificRecord> {
  default void used() {}

  default void planned() {}
}
