package dev.betastream.io.modelfile;

import dev.betastream.model.SpatialWeights;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.ModelException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Builds the rows of spatial weights, from distances or from borders. */
final class Neighbourhoods {
  private static final double EARTH_RADIUS = 6371;

  private final List<SpatialWeights.Place> places;

  /** On the globe, points on a sphere, whose chords order pairs as their arcs do. */
  private final double[][] points;

  private final boolean onGlobe;
  private long links;

  Neighbourhoods(List<SpatialWeights.Place> places, boolean onGlobe) {
    this.places = places;
    this.onGlobe = onGlobe;
    points =
        places.stream()
            .map(place -> onGlobe ? onSphere(place) : new double[] {place.x(), place.y(), 0})
            .toArray(double[][]::new);
  }

  /** The sites with inner < distance <= outer, weighted by the exp of a function of it. */
  List<SpatialWeights.Neighbours> within(
      double inner, double outer, DoubleUnaryOperator logWeight) {
    List<SpatialWeights.Neighbours> rows = new ArrayList<>();
    for (int i = 0; i < points.length; i++) {
      int site = i;
      // A chord is no longer than its arc, so it rules most pairs out cheaply.
      int[] near =
          IntStream.range(0, points.length)
              .filter(j -> j != site && squaredChord(site, j) <= outer * outer * (1 + 1e-9))
              .filter(j -> distance(site, j) > inner && distance(site, j) <= outer)
              .toArray();
      double[] logs =
          Arrays.stream(near)
              .mapToDouble(j -> logWeight.applyAsDouble(distance(site, j)))
              .toArray();
      double top = Arrays.stream(logs).max().orElse(0);
      rows.add(counted(near, Arrays.stream(logs).map(log -> StrictMath.exp(log - top)).toArray()));
    }
    return rows;
  }

  /** For each order, the next k nearest sites. Of two that are as near, the earlier counts. */
  List<List<SpatialWeights.Neighbours>> nearest(int k, int orders) {
    List<List<SpatialWeights.Neighbours>> rows =
        Stream.<List<SpatialWeights.Neighbours>>generate(ArrayList::new).limit(orders).toList();
    for (int i = 0; i < points.length; i++) {
      int site = i;
      Comparator<Integer> nearer =
          Comparator.<Integer>comparingDouble(j -> squaredChord(site, j)).thenComparingInt(j -> j);
      PriorityQueue<Integer> kept = new PriorityQueue<>(nearer.reversed());
      double furthest = Double.POSITIVE_INFINITY;
      for (int j = 0; j < points.length; j++) {
        if (j != i && squaredChord(i, j) < furthest) {
          kept.add(j);
          if (kept.size() > (long) k * orders) {
            kept.poll();
            furthest = squaredChord(i, kept.element());
          }
        }
      }
      List<Integer> ranked = kept.stream().sorted(nearer).toList();
      for (int order = 0; order < orders; order++) {
        rows.get(order).add(even(ranked.stream().skip((long) order * k).limit(k).toList()));
      }
    }
    return rows;
  }

  /** The sites one move away on the grid that the places' smallest gaps make. */
  List<SpatialWeights.Neighbours> onGrid(boolean straight, boolean diagonal) {
    long[] columns = cells(SpatialWeights.Place::x);
    long[] rows = cells(SpatialWeights.Place::y);
    Map<List<Long>, List<Integer>> byCell =
        IntStream.range(0, points.length)
            .boxed()
            .collect(Collectors.groupingBy(i -> List.of(columns[i], rows[i])));
    List<SpatialWeights.Neighbours> borders = new ArrayList<>();
    for (int i = 0; i < points.length; i++) {
      List<Integer> near = new ArrayList<>();
      for (int move = 0; move < 9; move++) {
        if (move == 4 || (move % 2 == 0 ? diagonal : straight)) {
          near.addAll(
              byCell.getOrDefault(
                  List.of(columns[i] + move % 3 - 1, rows[i] + move / 3 - 1), List.of()));
        }
      }
      near.remove(Integer.valueOf(i));
      borders.add(even(near));
    }
    return borders;
  }

  /** The borders as the first order, and then the sites that many borders away. */
  List<List<SpatialWeights.Neighbours>> spread(
      List<SpatialWeights.Neighbours> borders, int orders) {
    List<List<SpatialWeights.Neighbours>> rows = new ArrayList<>(List.of(borders));
    while (rows.size() < orders) {
      List<SpatialWeights.Neighbours> next = new ArrayList<>();
      for (int i = 0; i < borders.size(); i++) {
        Set<Integer> ring = new TreeSet<>();
        for (int via : rows.get(rows.size() - 1).get(i).sites) {
          Arrays.stream(borders.get(via).sites).forEach(ring::add);
        }
        ring.remove(i);
        for (List<SpatialWeights.Neighbours> inner : rows) {
          Arrays.stream(inner.get(i).sites).forEach(ring::remove);
        }
        next.add(even(ring));
      }
      rows.add(next);
    }
    return rows;
  }

  private long[] cells(ToDoubleFunction<SpatialWeights.Place> axis) {
    double[] values = places.stream().mapToDouble(axis).distinct().sorted().toArray();
    double gap =
        IntStream.range(1, values.length)
            .mapToDouble(i -> values[i] - values[i - 1])
            .min()
            .orElse(1);
    double[] cells =
        places.stream()
            .mapToDouble(place -> (axis.applyAsDouble(place) - values[0]) / gap)
            .toArray();
    if (Arrays.stream(cells).anyMatch(cell -> Math.abs(cell - Math.rint(cell)) > 0.05)) {
      throw new ModelException(
          "the sites are not on an even grid; use a scheme that goes by distance");
    }
    return Arrays.stream(cells).mapToLong(Math::round).toArray();
  }

  private SpatialWeights.Neighbours even(Collection<Integer> sites) {
    return counted(
        sites.stream().mapToInt(Integer::intValue).toArray(),
        sites.stream().mapToDouble(site -> 1).toArray());
  }

  private SpatialWeights.Neighbours counted(int[] sites, double[] weights) {
    links += sites.length;
    if (links > Limits.LINKS) {
      throw new ModelException(
          "these weights link over "
              + Limits.LINKS
              + " pairs of sites; keep to near ones with bands, or scheme: nearest");
    }
    return new SpatialWeights.Neighbours(sites, weights);
  }

  private double distance(int i, int j) {
    double chord = Math.sqrt(squaredChord(i, j));
    return onGlobe
        ? 2 * EARTH_RADIUS * StrictMath.asin(Math.min(1, chord / 2 / EARTH_RADIUS))
        : chord;
  }

  private double squaredChord(int i, int j) {
    double x = points[i][0] - points[j][0];
    double y = points[i][1] - points[j][1];
    double z = points[i][2] - points[j][2];
    return x * x + y * y + z * z;
  }

  private static double[] onSphere(SpatialWeights.Place place) {
    double latitude = Math.toRadians(place.y());
    double longitude = Math.toRadians(place.x());
    double ring = EARTH_RADIUS * StrictMath.cos(latitude);
    return new double[] {
      ring * StrictMath.cos(longitude),
      ring * StrictMath.sin(longitude),
      EARTH_RADIUS * StrictMath.sin(latitude)
    };
  }
}
