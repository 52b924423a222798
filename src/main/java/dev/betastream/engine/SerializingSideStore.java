package dev.betastream.engine;

import dev.betastream.estimation.SideStore;
import dev.betastream.state.Parts;
import dev.betastream.state.StateCodec;
import dev.betastream.state.StateException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A side store on a driver's bytes. A value in an older format is rewritten when it is next put.
 */
record SerializingSideStore(String series, ByteStore store, StateCodec codec) implements SideStore {
  @Override
  public <T> @Nullable T get(String key, Function<Parts, T> fromParts) {
    byte[] bytes = store.get(key);
    return bytes == null
        ? null
        : StateException.naming(series, () -> fromParts.apply(codec.readSide(key, bytes)));
  }

  @Override
  public <T> void put(String key, T value, Function<T, Parts> toParts) {
    store.put(key, codec.writeSide(toParts.apply(value)));
  }

  @Override
  public void remove(String key) {
    store.put(key, null);
  }
}
