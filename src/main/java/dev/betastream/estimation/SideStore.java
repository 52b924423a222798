package dev.betastream.estimation;

import dev.betastream.state.Parts;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Where a series keeps what most of its records do not touch, such as a site or a waiting record,
 * so that one more record does not rewrite them all. A value that is changed must be put back.
 *
 * <p>A store in memory keeps the objects themselves, and never calls the mappings.
 */
public interface SideStore {
  <T> @Nullable T get(String key, Function<Parts, T> fromParts);

  <T> void put(String key, T value, Function<T, Parts> toParts);

  void remove(String key);

  /** The part of this store whose keys begin with a prefix. */
  default SideStore within(String prefix) {
    SideStore whole = this;
    return new SideStore() {
      @Override
      public <T> @Nullable T get(String key, Function<Parts, T> fromParts) {
        return whole.get(prefix + key, fromParts);
      }

      @Override
      public <T> void put(String key, T value, Function<T, Parts> toParts) {
        whole.put(prefix + key, value, toParts);
      }

      @Override
      public void remove(String key) {
        whole.remove(prefix + key);
      }
    };
  }
}
