package dev.betastream.kafka.store;

import dev.betastream.engine.ModelSignature;
import dev.betastream.kinds.Engines;
import dev.betastream.model.Model;
import dev.betastream.model.limits.ModelException;
import dev.betastream.state.StateCodec;
import dev.betastream.state.StateException;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** What a task's store says of the model that its series were learnt under. */
public final class StoredModel {
  private final KeyValueStore<String, byte[]> store;
  private final Model model;
  private final Map<String, byte @Nullable []> toWrite = new HashMap<>();
  private boolean hasSeries;

  /**
   * Readies the engines for the stored series. It writes nothing, since a task opens before its
   * first transaction.
   *
   * @throws StateException if they are of another model, which is not to be carried over or cannot
   *     be
   */
  public StoredModel(KeyValueStore<String, byte[]> store, Engines engines, boolean carriesOver) {
    this.store = store;
    model = engines.current().model();
    byte[] signature = store.get(StoreKeys.MODEL);
    hasSeries = signature != null;
    try {
      if (signature != null
          && carriesOver
          && !ModelSignature.differences(signature, model).isEmpty()) {
        toWrite.put(StoreKeys.EARLIER_MODEL + engines.add(signature), signature);
      } else if (signature != null) {
        ModelSignature.requireSame(signature, model);
      }
      SeriesStore.scan(
          store,
          StoreKeys.EARLIER_MODEL,
          (fingerprint, earlier) -> {
            addIfNeeded(engines, Long.parseLong(fingerprint), earlier);
            return true;
          });
    } catch (ModelException e) {
      throw StateException.ofAnotherModel(
          "it cannot be carried over, since " + e.getMessage() + ";");
    }
    if (signature == null
        || !toWrite.isEmpty()
        || ModelSignature.declaration(signature).isEmpty()) {
      toWrite.put(StoreKeys.MODEL, ModelSignature.toBytes(model));
    }
    if (!isRespelt()) {
      toWrite.put(StoreKeys.RESPELT, new byte[] {1});
    }
  }

  public boolean isRespelt() {
    return store.get(StoreKeys.RESPELT) != null;
  }

  /** Brings the store up to date, unless it is still empty and no series is about to be saved. */
  public void save(boolean withSeries) {
    hasSeries |= withSeries;
    if (hasSeries && !toWrite.isEmpty()) {
      toWrite.forEach(store::put);
      toWrite.clear();
    }
  }

  /** A formula that no series is under any more need not agree with today's. */
  private void addIfNeeded(Engines engines, long fingerprint, byte[] signature) {
    try {
      engines.add(signature);
    } catch (ModelException conflict) {
      SeriesStore.scan(
          store,
          StoreKeys.SERIES,
          (name, value) -> {
            if (StateException.naming(name, () -> StateCodec.readFingerprint(value))
                == fingerprint) {
              throw conflict;
            }
            return true;
          });
      toWrite.put(StoreKeys.EARLIER_MODEL + fingerprint, null);
    }
  }
}
