package dev.betastream.io.modelfile;

import static java.util.Objects.requireNonNull;

import dev.betastream.model.SpatialWeights;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.ModelException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads {@code weights}: which scheme or files give them. */
final class WeightSettings {
  /** Where orders can be made at will, one more than the model's, so that diagnose can try it. */
  private static final int SPARE_ORDERS = 1;

  private enum Scheme {
    INVERSE_DISTANCE,
    EXPONENTIAL,
    UNIFORM,
    NEAREST,
    ROOK,
    BISHOP,
    QUEEN
  }

  private final Setting section;
  private final Path folder;
  private final int needed;
  private final SiteFiles files = new SiteFiles();

  private WeightSettings(Setting section, Path folder, int needed) {
    this.section = section;
    this.folder = folder;
    this.needed = needed;
  }

  /** Weights up to the needed spatial order at least. */
  static SpatialWeights read(Setting section, Path folder, int needed, @Nullable String siteField) {
    section.allowing(
        "sites", "scheme", "power", "scale", "k", "bands", "edges", "directed", "matrix");
    WeightSettings reader = new WeightSettings(section, folder, needed);
    if (section.get("sites").isSet()) {
      reader.files.readSites(
          new SideTable(section.get("sites"), folder), siteField == null ? "site" : siteField);
    }
    List<List<SpatialWeights.Neighbours>> orders = reader.orders();
    if (orders.size() < needed) {
      throw section.error(
          "the model's order goes to "
              + needed
              + ", and these weights to "
              + orders.size()
              + "; give an entry in "
              + (section.get("matrix").isSet() ? "matrix" : "bands")
              + " for each order");
    }
    if (needed > 0 && orders.get(needed - 1).stream().allMatch(near -> near.sites.length == 0)) {
      throw section.error(
          "no site has a neighbour of order "
              + needed
              + (reader.files.isOnGlobe() ? "; distances are in km" : ""));
    }
    return reader.files.weights(orders);
  }

  private List<List<SpatialWeights.Neighbours>> orders() {
    if (section.get("matrix").isSet()) {
      allowOnly("matrix");
      return section.get("matrix").items().stream()
          .map(file -> files.matrix(new SideTable(file, folder)))
          .toList();
    }
    if (section.get("edges").isSet()) {
      allowOnly("edges", "directed");
      List<SpatialWeights.Neighbours> borders =
          files.edges(
              new SideTable(section.get("edges"), folder), section.get("directed").flag(false));
      return built(() -> files.neighbourhoods().spread(borders, needed + SPARE_ORDERS));
    }
    if (!files.hasPlaces()) {
      throw section.error("give sites (a file with site and lat,lon or x,y), edges or matrix");
    }
    Neighbourhoods near = files.neighbourhoods();
    Scheme scheme = section.get("scheme").choice(Scheme.INVERSE_DISTANCE, List.of(Scheme.values()));
    return switch (scheme) {
      case INVERSE_DISTANCE -> {
        allowOnly("scheme", "bands", "power");
        double power = section.get("power").isSet() ? positive(section.get("power")) : 1;
        yield banded(near, distance -> -power * StrictMath.log1p(distance));
      }
      case EXPONENTIAL -> {
        allowOnly("scheme", "bands", "scale");
        double scale = positive(section.get("scale"));
        yield banded(near, distance -> -distance / scale);
      }
      case UNIFORM -> {
        allowOnly("scheme", "bands");
        yield banded(near, distance -> 0);
      }
      case NEAREST -> {
        allowOnly("scheme", "k");
        int k = section.get("k").whole(4, 1, Limits.SITES);
        yield built(() -> near.nearest(k, needed + SPARE_ORDERS));
      }
      case ROOK, BISHOP, QUEEN -> {
        allowOnly("scheme");
        yield built(
            () ->
                near.spread(
                    near.onGrid(scheme != Scheme.BISHOP, scheme != Scheme.ROOK),
                    needed + SPARE_ORDERS));
      }
    };
  }

  private List<List<SpatialWeights.Neighbours>> banded(
      Neighbourhoods near, DoubleUnaryOperator logWeight) {
    List<Double> edges = new ArrayList<>(List.of(-1.0));
    for (Setting band : section.get("bands").items()) {
      if (positive(band) <= edges.get(edges.size() - 1)) {
        throw band.error("each band must end further out than the one before");
      }
      edges.add(band.number());
    }
    if (edges.size() == 1) {
      edges.add(Double.POSITIVE_INFINITY);
    }
    return built(
        () ->
            IntStream.range(1, edges.size())
                .mapToObj(k -> near.within(edges.get(k - 1), edges.get(k), logWeight))
                .toList());
  }

  private void allowOnly(String... keys) {
    section
        .entries()
        .forEach(
            (key, entry) -> {
              if (!key.equals("sites") && !List.of(keys).contains(key)) {
                throw entry.error(
                    "this does not go with these weights, which take " + String.join(", ", keys));
              }
            });
  }

  private <T> T built(Supplier<T> rows) {
    try {
      return rows.get();
    } catch (ModelException e) {
      throw section.error(requireNonNull(e.getMessage()));
    }
  }

  private static double positive(Setting setting) {
    if (setting.number() <= 0) {
      throw setting.error("this must be above zero");
    }
    return setting.number();
  }
}
