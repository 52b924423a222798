package dev.betastream.regression;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Where one series keeps the parts of its state that most records do not touch, such as a site or a
 * waiting record. A part that is changed must be put back.
 */
public interface Shelf {
  /** Something that can be stored. */
  interface Part {
    void write(StateWriter out);
  }

  <T extends Part> @Nullable T get(String key, Function<StateReader, T> reader);

  void put(String key, Part part);

  void remove(String key);
}
