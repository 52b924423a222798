package dev.betastream.engine;

import dev.betastream.estimation.SideStore;
import dev.betastream.state.StateException;
import dev.betastream.state.StateReader;
import dev.betastream.state.StateWriter;
import java.nio.BufferUnderflowException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A shelf on a driver's store of bytes. The series' own state has the version of all its parts. */
public final class SerializingSideStore implements SideStore {
  /** One series' share of a store; null stands for no value. */
  public interface Bytes {
    byte @Nullable [] get(String key);

    void put(String key, byte @Nullable [] value);
  }

  private final String series;
  private final Bytes store;

  public SerializingSideStore(String series, Bytes store) {
    this.series = series;
    this.store = store;
  }

  @Override
  public <T extends Part> @Nullable T get(String key, Function<StateReader, T> reader) {
    byte[] bytes = store.get(key);
    try {
      return bytes == null ? null : reader.apply(new StateReader(bytes));
    } catch (BufferUnderflowException | IndexOutOfBoundsException e) {
      throw new StateException(series, "is damaged: a part ends too soon");
    }
  }

  @Override
  public void put(String key, Part part) {
    StateWriter out = new StateWriter();
    part.write(out);
    store.put(key, out.toBytes());
  }

  @Override
  public void remove(String key) {
    store.put(key, null);
  }
}
