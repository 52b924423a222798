package dev.betastream.estimation;

import dev.betastream.state.StateReader;
import dev.betastream.state.StateWriter;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Where one series keeps the parts of its state that most records do not touch, such as a site or a
 * waiting record. A part that is changed must be put back.
 */
public interface SideStore {
  /** Something that can be stored. */
  interface Part {
    void write(StateWriter out);
  }

  <T extends Part> @Nullable T get(String key, Function<StateReader, T> reader);

  void put(String key, Part part);

  void remove(String key);
}
