package dev.betastream.kinds;

import dev.betastream.engine.Engine;
import dev.betastream.engine.ModelSignature;
import dev.betastream.engine.ResultKind;
import dev.betastream.io.modelfile.EarlierModel;
import dev.betastream.model.Model;
import dev.betastream.state.StateCodec;
import dev.betastream.state.StateException;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;

/**
 * The engine of a model, and those of the earlier formulas that stored series may still be under.
 * One thread's.
 */
public final class Engines {
  private final Engine current;
  private final Map<Long, Engine> earlier = new HashMap<>();

  public Engines(Model model) {
    current = ModelKinds.engine(model, EnumSet.allOf(ResultKind.class));
  }

  public Engine current() {
    return current;
  }

  /**
   * Makes ready for the series that were stored under a signature, and gives their fingerprint.
   *
   * @throws ModelException if they cannot be carried over
   */
  public long add(byte[] signature) {
    Model model =
        EarlierModel.of(signature, current.model(), ModelKinds.of(current.model()).settings());
    long fingerprint = ModelSignature.fingerprint(model);
    if (fingerprint != current.fingerprint()) {
      earlier.computeIfAbsent(
          fingerprint, key -> ModelKinds.engine(model, EnumSet.allOf(ResultKind.class)));
    }
    return fingerprint;
  }

  /** The one that a series' main value is for. The current one refuses any other value. */
  public Engine of(String series, byte[] value) {
    return earlier.isEmpty()
        ? current
        : earlier.getOrDefault(
            StateException.naming(series, () -> StateCodec.readFingerprint(value)), current);
  }
}
