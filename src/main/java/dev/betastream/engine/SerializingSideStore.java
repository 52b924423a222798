package dev.betastream.engine;

import dev.betastream.estimation.SideStore;
import dev.betastream.state.ByteStore;
import dev.betastream.state.LargeValues;
import dev.betastream.state.Parts;
import dev.betastream.state.StateCodec;
import dev.betastream.state.StateException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A side store on a driver's bytes. A value in an older format is rewritten when it is next put.
 */
record SerializingSideStore(String series, ByteStore store, StateCodec codec, LargeValues large)
    implements SideStore {
  @Override
  public <T> @Nullable T get(String key, Function<Parts, T> fromParts) {
    byte[] bytes = store.get(key);
    return bytes == null
        ? null
        : StateException.naming(
            series,
            () ->
                fromParts.apply(
                    large.read(
                        key, codec.readSide(key, bytes), whole -> codec.readSide(key, whole))));
  }

  @Override
  public <T> void put(String key, T value, Function<T, Parts> toParts) {
    store.put(key, large.write(key, toParts.apply(value), codec::writeSide));
  }

  @Override
  public void remove(String key) {
    store.put(key, null);
    large.remove(key);
  }
}
