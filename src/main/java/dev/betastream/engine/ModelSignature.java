package dev.betastream.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.model.Model;
import dev.betastream.model.RollUp;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.dynamics.ResponseLaw;
import dev.betastream.state.StateCodec;
import dev.betastream.state.StateException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.avro.SchemaNormalization;

/** What gives a model's stored numbers their meaning, by the keys of the model file. */
public final class ModelSignature {
  private ModelSignature() {}

  /** The signature with the usual dynamics, to be stored once beside the series. */
  public static byte[] toBytes(Model model) {
    return StateCodec.writeSignature(withDynamics(model));
  }

  /** A hash of the signature without the dynamics, which each series stores. */
  static long fingerprint(Model model) {
    return SchemaNormalization.fingerprint64(of(model).toString().getBytes(UTF_8));
  }

  /** Throws a {@link StateException} that names each difference from a stored signature. */
  public static void requireSame(byte[] stored, Model model) {
    Map<String, String> now = withDynamics(model);
    List<String> differences = new ArrayList<>();
    StateCodec.readSignature(stored)
        .forEach(
            (key, before) -> {
              if (now.containsKey(key) && !now.get(key).equals(before)) {
                differences.add(key + " was '" + before + "' and is now '" + now.get(key) + "'");
              }
            });
    if (!differences.isEmpty()) {
      throw StateException.ofAnotherModel(String.join(", and ", differences));
    }
  }

  private static Map<String, String> withDynamics(Model model) {
    SortedMap<String, String> signature = of(model);
    model
        .parameters()
        .dynamicsIn(model.formula())
        .forEach(
            (name, declared) -> signature.put("the dynamics of " + name, declared.signature()));
    signature.put(
        "joint",
        model.parameters().joint().stream()
            .map(FilterSpecification.Joint::terms)
            .toList()
            .toString());
    return signature;
  }

  /** All but the dynamics, which may differ by series. */
  private static SortedMap<String, String> of(Model model) {
    SortedMap<String, String> signature = new TreeMap<>();
    signature.put("series", String.join(", ", model.seriesFields()));
    signature.put("time", model.time().signature());
    signature.put(
        "formula",
        model.formula().text() + " from " + String.join(", ", model.formula().numberFields()));
    ResponseLaw law = model.parameters().law();
    if (!law.isGaussian()) {
      signature.put("family", law.family());
    }
    if (law.autocorrelation() != null) {
      signature.put("noise", "AR(1)");
    }
    RollUp rollUp = model.input().rollUp();
    if (rollUp != null) {
      signature.put("rollup", rollUp.describe(model.formula().fields()));
    }
    signature.putAll(model.structure().signature());
    return signature;
  }
}
