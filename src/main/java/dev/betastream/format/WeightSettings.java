package dev.betastream.format;

import static java.util.Objects.requireNonNull;

import dev.betastream.model.Limits;
import dev.betastream.model.ModelException;
import dev.betastream.model.Weights;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads {@code weights}, and the files that it names. */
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
  private final Map<String, Integer> sites = new LinkedHashMap<>();
  private final List<Weights.Place> places = new ArrayList<>();
  private boolean onGlobe;

  private WeightSettings(Setting section, Path folder, int needed) {
    this.section = section;
    this.folder = folder;
    this.needed = needed;
  }

  /** Weights up to the needed spatial order at least. */
  static Weights read(Setting section, Path folder, int needed, @Nullable String siteField) {
    section.allowing(
        "sites", "scheme", "power", "scale", "k", "bands", "edges", "directed", "matrix");
    WeightSettings reader = new WeightSettings(section, folder, needed);
    if (section.get("sites").isSet()) {
      reader.readSites(
          new SideTable(section.get("sites"), folder), siteField == null ? "site" : siteField);
    }
    List<List<Weights.Neighbours>> orders = reader.orders();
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
              + (reader.onGlobe ? "; distances are in km" : ""));
    }
    return new Weights(List.copyOf(reader.sites.keySet()), orders, reader.places, reader.onGlobe);
  }

  private List<List<Weights.Neighbours>> orders() {
    if (section.get("matrix").isSet()) {
      allowOnly("matrix");
      return section.get("matrix").items().stream()
          .map(file -> matrix(new SideTable(file, folder)))
          .toList();
    }
    if (section.get("edges").isSet()) {
      allowOnly("edges", "directed");
      List<Weights.Neighbours> borders = edges(new SideTable(section.get("edges"), folder));
      return built(
          () -> new Neighbourhoods(places, onGlobe).spread(borders, needed + SPARE_ORDERS));
    }
    if (places.isEmpty()) {
      throw section.error("give sites (a file with site and lat,lon or x,y), edges or matrix");
    }
    Neighbourhoods near = new Neighbourhoods(places, onGlobe);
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

  private List<List<Weights.Neighbours>> banded(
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

  private void readSites(SideTable table, String siteField) {
    int name = table.required("site", siteField);
    onGlobe = table.column("lat", "latitude") >= 0;
    boolean placed = onGlobe || table.column("x") >= 0;
    for (int row = 1; row < table.size(); row++) {
      if (sites.containsKey(table.text(row, name))) {
        throw table.error(row, Text.quoted(table.text(row, name)) + " is listed twice");
      }
      add(table, row, table.text(row, name));
      if (placed) {
        Weights.Place place =
            new Weights.Place(
                table.number(
                    row,
                    onGlobe
                        ? table.required("lon", "longitude", "long", "lng")
                        : table.required("x")),
                table.number(
                    row, onGlobe ? table.required("lat", "latitude") : table.required("y")));
        if (onGlobe && (Math.abs(place.y()) > 90 || Math.abs(place.x()) > 360)) {
          throw table.error(
              row, "lat and lon must be degrees; for other units name the columns x and y");
        }
        places.add(place);
      }
    }
  }

  /** An edge goes both ways, unless its reverse has a row of its own or the edges are directed. */
  private List<Weights.Neighbours> edges(SideTable table) {
    boolean directed = section.get("directed").flag(false);
    Map<Integer, Map<Integer, Double>> rows = new HashMap<>();
    Set<List<Integer>> listed = new HashSet<>();
    for (int row = 1; row < table.size(); row++) {
      int from = siteOf(table, row, table.text(row, table.required("from")));
      String toName = table.text(row, table.required("to"));
      int to = toName.isEmpty() ? from : siteOf(table, row, toName);
      if (from == to) {
        continue;
      }
      if (!listed.add(List.of(from, to))) {
        throw table.error(row, "this edge is listed twice");
      }
      double weight = table.column("weight") < 0 ? 1 : weight(table, row, table.column("weight"));
      rows.computeIfAbsent(from, key -> new TreeMap<>()).put(to, weight);
      if (!directed) {
        rows.computeIfAbsent(to, key -> new TreeMap<>()).putIfAbsent(from, weight);
      }
    }
    return IntStream.range(0, sites.size())
        .mapToObj(site -> neighbours(rows.getOrDefault(site, Map.of())))
        .toList();
  }

  /**
   * The header names the sites. Each row may begin with its site's name, or else they are in order.
   */
  private List<Weights.Neighbours> matrix(SideTable table) {
    int count = table.size() - 1;

    int first = table.header().size() - count;
    if (first < 0 || first > 1) {
      throw table.error(
          0, "a matrix needs a header with the sites' names, and then a row for each site");
    }
    boolean namesAreNew = sites.isEmpty();
    int[] columns =
        IntStream.range(0, count)
            .map(
                c ->
                    namesAreNew
                        ? add(table, 0, table.text(0, first + c))
                        : known(table, 0, table.text(0, first + c)))
            .toArray();
    if (Arrays.stream(columns).distinct().count() != count || count != sites.size()) {
      throw table.error(0, "the header must name each of the " + sites.size() + " sites once");
    }
    Map<Integer, Weights.Neighbours> rows = new TreeMap<>();
    for (int row = 1; row <= count; row++) {
      int site = first == 0 ? columns[row - 1] : known(table, row, table.text(row, 0));
      Map<Integer, Double> weights = new TreeMap<>();
      for (int c = 0; c < count; c++) {
        weights.put(columns[c], weight(table, row, first + c));
      }
      if (weights.getOrDefault(site, 0.0) != 0 || rows.put(site, neighbours(weights)) != null) {
        throw table.error(row, "each site needs one row, with zero on the diagonal");
      }
    }
    return List.copyOf(rows.values());
  }

  private int siteOf(SideTable table, int row, String name) {
    return section.get("sites").isSet() ? known(table, row, name) : add(table, row, name);
  }

  private int known(SideTable table, int row, String name) {
    Integer site = sites.get(name);
    if (site == null) {
      throw table.error(row, Text.quoted(name) + " is not among the sites");
    }
    return site;
  }

  private int add(SideTable table, int row, String name) {
    if (name.isEmpty() || name.length() > Limits.LEVEL_LENGTH) {
      throw table.error(row, "a site needs a name of 1 to " + Limits.LEVEL_LENGTH + " characters");
    }
    if (sites.size() == Limits.SITES && !sites.containsKey(name)) {
      throw table.error(row, "a network can have " + Limits.SITES + " sites at most");
    }
    return sites.computeIfAbsent(name, key -> sites.size());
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

  private static Weights.Neighbours neighbours(Map<Integer, Double> weights) {
    int[] sites =
        weights.entrySet().stream()
            .filter(entry -> entry.getValue() > 0)
            .mapToInt(Map.Entry::getKey)
            .toArray();
    return new Weights.Neighbours(
        sites,
        weights.values().stream()
            .mapToDouble(Double::doubleValue)
            .filter(weight -> weight > 0)
            .toArray());
  }

  private static double weight(SideTable table, int row, int column) {
    if (table.number(row, column) < 0) {
      throw table.error(row, "a weight cannot be negative");
    }
    return table.number(row, column);
  }

  private static double positive(Setting setting) {
    if (setting.number() <= 0) {
      throw setting.error("this must be above zero");
    }
    return setting.number();
  }
}
