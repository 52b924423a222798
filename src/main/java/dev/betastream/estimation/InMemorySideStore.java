package dev.betastream.estimation;

import dev.betastream.state.Parts;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A side store that keeps the objects as they are, where nothing is to be stored. */
public final class InMemorySideStore implements SideStore {
  private final Map<String, Object> values = new HashMap<>();

  @Override
  @SuppressWarnings("unchecked") // A key always holds the same type of value.
  public <T> @Nullable T get(String key, Function<Parts, T> fromParts) {
    return (T) values.get(key);
  }

  @Override
  public <T> void put(String key, T value, Function<T, Parts> toParts) {
    values.put(key, value);
  }

  @Override
  public void remove(String key) {
    values.remove(key);
  }
}
