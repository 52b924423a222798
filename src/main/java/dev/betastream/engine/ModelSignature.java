package dev.betastream.engine;

import dev.betastream.model.Model;
import dev.betastream.model.Structure;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.state.StateException;
import dev.betastream.state.StateReader;
import dev.betastream.state.StateWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** What gives a model's stored numbers their meaning, by the keys of the model file. */
public final class ModelSignature {
  private ModelSignature() {}

  /** The shape with the usual dynamics, to be stored once beside the series. */
  public static byte[] toBytes(Model model) {
    StateWriter out = new StateWriter();
    withDynamics(model)
        .forEach(
            (key, value) -> {
              out.writeString(key);
              out.writeString(value);
            });
    return out.toBytes();
  }

  /** Throws a {@link StateException} that names each difference from a stored shape. */
  public static void requireSame(byte[] stored, Model model) {
    Map<String, String> now = withDynamics(model);
    List<String> differences = new ArrayList<>();
    for (StateReader in = new StateReader(stored); !in.atEnd(); ) {
      String key = in.readString();
      String before = in.readString();
      if (now.containsKey(key) && !now.get(key).equals(before)) {
        differences.add(key + " was '" + before + "' and is now '" + now.get(key) + "'");
      }
    }
    if (!differences.isEmpty()) {
      throw new StateException(
          "the stored state is of another model: "
              + String.join(", and ", differences)
              + StateException.REMEDY);
    }
  }

  private static Map<String, String> withDynamics(Model model) {
    SortedMap<String, String> shape = of(model);
    model
        .parameters()
        .dynamicsIn(model.formula())
        .forEach((name, declared) -> shape.put("the dynamics of " + name, declared.signature()));
    shape.put(
        "joint",
        model.parameters().joint().stream()
            .map(FilterSpecification.Joint::terms)
            .toList()
            .toString());
    return shape;
  }

  /** All but the dynamics, which may differ by series. */
  static SortedMap<String, String> of(Model model) {
    SortedMap<String, String> shape = new TreeMap<>();
    shape.put("series", String.join(", ", model.seriesFields()));
    shape.put("time", model.time().signature());
    shape.put(
        "formula",
        model.formula().text() + " from " + String.join(", ", model.formula().numberFields()));
    shape.put("kind", "regression");
    if (model.structure() instanceof Structure.Network network) {
      List<String> sites = network.weights().sites();
      shape.put("kind", network.pooled() ? "star" : "gstar");
      shape.put("sites", sites.size() + " sites, marked " + Integer.toHexString(sites.hashCode()));
    } else if (model.structure() instanceof Structure.Panel panel) {
      shape.put("kind", "panel by " + panel.memberField());
      shape.put("estimator", panel.estimator().name().toLowerCase(Locale.ROOT));
      shape.put("effects", !panel.byTime() ? "unit" : panel.byUnit() ? "both" : "time");
    }
    return shape;
  }
}
