package dev.betastream.io.modelfile;

import dev.betastream.model.SpatialWeights;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.text.UserText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Reads a network's files of sites, edges and matrices, and numbers the sites as it meets them. */
final class SiteFiles {
  private final Map<String, Integer> sites = new LinkedHashMap<>();
  private final List<SpatialWeights.Place> places = new ArrayList<>();
  private boolean onGlobe;

  /** Whether a file has listed the sites, so that an edge can add none. */
  private boolean areListed;

  boolean hasPlaces() {
    return !places.isEmpty();
  }

  boolean isOnGlobe() {
    return onGlobe;
  }

  Neighbourhoods neighbourhoods() {
    return new Neighbourhoods(places, onGlobe);
  }

  SpatialWeights weights(List<List<SpatialWeights.Neighbours>> orders) {
    return new SpatialWeights(List.copyOf(sites.keySet()), orders, places, onGlobe);
  }

  void readSites(SideTable table, String siteField) {
    areListed = true;
    int name = table.required("site", siteField);
    onGlobe = table.column("lat", "latitude") >= 0;
    boolean placed = onGlobe || table.column("x") >= 0;
    for (int row = 1; row < table.size(); row++) {
      if (sites.containsKey(table.text(row, name))) {
        throw table.error(row, UserText.quoted(table.text(row, name)) + " is listed twice");
      }
      add(table, row, table.text(row, name));
      if (placed) {
        SpatialWeights.Place place =
            new SpatialWeights.Place(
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
  List<SpatialWeights.Neighbours> edges(SideTable table, boolean directed) {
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
  List<SpatialWeights.Neighbours> matrix(SideTable table) {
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
    Map<Integer, SpatialWeights.Neighbours> rows = new TreeMap<>();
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
    return areListed ? known(table, row, name) : add(table, row, name);
  }

  private int known(SideTable table, int row, String name) {
    Integer site = sites.get(name);
    if (site == null) {
      throw table.error(row, UserText.quoted(name) + " is not among the sites");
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

  private static SpatialWeights.Neighbours neighbours(Map<Integer, Double> weights) {
    int[] sites =
        weights.entrySet().stream()
            .filter(entry -> entry.getValue() > 0)
            .mapToInt(Map.Entry::getKey)
            .toArray();
    return new SpatialWeights.Neighbours(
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
}
