package dev.betastream.engine;

import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/**
 * Takes the engine's results, and is told when an input record has been used or taken as a plan.
 */
public interface ResultSink extends Consumer<SpecificRecord> {
  default void used() {}

  default void planned() {}
}
