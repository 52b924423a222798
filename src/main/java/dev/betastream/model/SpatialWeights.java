package dev.betastream.model;

import dev.betastream.model.text.Names;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * Who neighbours whom, at each spatial order. Rows are sparse and sum to one. Order zero is the
 * site itself, and a site beyond those named is an island. Immutable.
 */
public final class SpatialWeights {
  /** One site's neighbours of one order. Nobody may change the arrays. */
  public static final class Neighbours {
    public static final Neighbours NONE = new Neighbours(new int[0], new double[0]);

    public final int[] sites;
    public final double[] weights;

    /** Scales the weights, which must be above zero, to sum to one. */
    public Neighbours(int[] sites, double[] weights) {
      double sum = Arrays.stream(weights).sum();
      this.sites = sites;
      this.weights = Arrays.stream(weights).map(weight -> weight / sum).toArray();
    }
  }

  /** Where a site is: longitude and latitude, or x and y. */
  public record Place(double x, double y) {}

  private final List<String> sites;
  private final Map<String, Integer> indexes = new HashMap<>();
  private final List<List<Neighbours>> orders;
  private final List<Place> places;
  private final boolean onGlobe;
  private final Map<Integer, int[]> byWeight = new ConcurrentHashMap<>();

  /** The orders begin with the first; there may be no places. */
  public SpatialWeights(
      List<String> sites, List<List<Neighbours>> orders, List<Place> places, boolean onGlobe) {
    this.sites = sites;
    this.orders = orders;
    this.places = places;
    this.onGlobe = onGlobe;
    sites.forEach(site -> indexes.put(site, indexes.size()));
    IntStream.range(0, sites.size())
        .forEach(site -> indexes.putIfAbsent(Names.standard(sites.get(site)), site));
  }

  public List<String> sites() {
    return sites;
  }

  public List<Place> places() {
    return places;
  }

  public boolean onGlobe() {
    return onGlobe;
  }

  /** The site's number, or -1. */
  public int indexOf(String site) {
    return indexes.getOrDefault(site, -1);
  }

  public int highestOrder() {
    return orders.size();
  }

  /** For an order from one up. */
  public Neighbours of(int order, int site) {
    return site < sites.size() ? orders.get(order - 1).get(site) : Neighbours.NONE;
  }

  /** So many of a site's neighbours of the first order, always as many, from the heaviest down. */
  public int[] heaviest(int site, int count) {
    Neighbours near = of(1, site);
    return byWeight.computeIfAbsent(
        site,
        key ->
            IntStream.range(0, near.sites.length)
                .boxed()
                .sorted(Comparator.comparingDouble(n -> -near.weights[n]))
                .limit(count)
                .mapToInt(n -> near.sites[n])
                .toArray());
  }

  /** The weighted mean around a site; zero if it has no neighbours, and NaN if one of them is. */
  public double mean(int order, int site, double[] values) {
    if (order == 0) {
      return values[site];
    }
    Neighbours near = of(order, site);
    double sum = 0;
    for (int i = 0; i < near.sites.length; i++) {
      sum += near.weights[i] * values[near.sites[i]];
    }
    return sum;
  }

  /** The same over the neighbours that are not NaN; zero if none is left. */
  public double meanOfKnown(int order, int site, double[] values) {
    double all = mean(order, site, values);
    if (order == 0 || !Double.isNaN(all)) {
      return all;
    }
    Neighbours near = of(order, site);
    double sum = 0;
    double weight = 0;
    for (int i = 0; i < near.sites.length; i++) {
      if (!Double.isNaN(values[near.sites[i]])) {
        sum += near.weights[i] * values[near.sites[i]];
        weight += near.weights[i];
      }
    }
    return weight > 0 ? sum / weight : 0;
  }
}
