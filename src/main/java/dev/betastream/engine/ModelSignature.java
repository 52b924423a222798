package dev.betastream.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.model.Model;
import dev.betastream.model.RollUp;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.dynamics.ResponseLaw;
import dev.betastream.state.StateCodec;
import dev.betastream.state.StateException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.avro.SchemaNormalization;

/** What gives a model's stored numbers their meaning, by the keys of the model file. */
public final class ModelSignature {
  public static final String FORMULA = "formula";
  public static final String DYNAMICS_OF = "the dynamics of ";

  private ModelSignature() {}

  /** The signature with the usual dynamics, to be stored once beside the series. */
  public static byte[] toBytes(Model model) {
    return StateCodec.writeSignature(withDynamics(model));
  }

  /** A hash of the signature without the dynamics, which each series stores. */
  public static long fingerprint(Model model) {
    return SchemaNormalization.fingerprint64(of(model).toString().getBytes(UTF_8));
  }

  /** Throws a {@link StateException} that names each difference from a stored signature. */
  public static void requireSame(byte[] stored, Model model) {
    Map<String, String> differences = differences(stored, model);
    if (!differences.isEmpty()) {
      boolean mayCarry = differences.keySet().equals(Set.of(FORMULA)) && !model.closesSteps();
      throw StateException.ofAnotherModel(
          String.join(", and ", differences.values())
              + (mayCarry
                  ? "; run --carry-over keeps what the shared terms have learnt. Otherwise"
                  : ";"));
    }
  }

  /** Each key that a model does not share with a stored signature, with a clause that says how. */
  public static Map<String, String> differences(byte[] stored, Model model) {
    Map<String, String> now = withDynamics(model);
    Map<String, String> differences = new LinkedHashMap<>();
    StateCodec.readSignature(stored)
        .forEach(
            (key, before) -> {
              if (now.containsKey(key) && !now.get(key).equals(before)) {
                differences.put(
                    key, key + " was '" + before + "' and is now '" + now.get(key) + "'");
              }
            });
    return differences;
  }

  private static Map<String, String> withDynamics(Model model) {
    SortedMap<String, String> signature = of(model);
    model
        .parameters()
        .dynamicsIn(model.formula())
        .forEach((name, declared) -> signature.put(DYNAMICS_OF + name, declared.signature()));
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
        FORMULA,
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
