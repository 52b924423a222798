package dev.betastream.engine;

import dev.betastream.estimation.SideStore;
import dev.betastream.state.StateReader;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A shelf that keeps its parts as they are, for drivers that store nothing. */
final class InMemorySideStore implements SideStore {
  private final Map<String, Part> parts = new HashMap<>();

  @Override
  @SuppressWarnings("unchecked") // A key always holds the same kind of part.
  public <T extends Part> @Nullable T get(String key, Function<StateReader, T> reader) {
    return (T) parts.get(key);
  }

  @Override
  public void put(String key, Part part) {
    parts.put(key, part);
  }

  @Override
  public void remove(String key) {
    parts.remove(key);
  }
}
