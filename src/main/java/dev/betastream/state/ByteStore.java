package dev.betastream.state;

import org.jspecify.annotations.Nullable;

/**
 * One series' share of a driver's key-value store, for its side values. Null stands for no value.
 */
public interface ByteStore {
  byte @Nullable [] get(String key);

  void put(String key, byte @Nullable [] value);
}
