package dev.betastream.model;

import dev.betastream.model.limits.ModelException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * GSTAR, or STAR if pooled.
 *
 * @param memberField null when a record has one column for each site
 * @param order the highest spatial order at each time lag
 * @param admitsIslands whether a column that the weights do not name is a site all the same
 * @param hasRegressors whether the sites' equations have inputs beside the intercept and the lags
 */
public record NetworkStructure(
    boolean pooled,
    @Nullable String memberField,
    List<Integer> order,
    boolean intercept,
    SpatialWeights weights,
    boolean admitsIslands,
    boolean hasRegressors)
    implements Structure {
  /** The coefficient, if there is one, that takes up what all sites' errors share in a step. */
  public static final String SHOCK = "shock";

  /** The time lag and spatial order of one coefficient. */
  public record Lag(int time, int space) {
    public String name() {
      return "phi(" + time + "," + space + ")";
    }
  }

  public static List<Lag> lagsOf(List<Integer> order) {
    return IntStream.range(0, order.size())
        .boxed()
        .flatMap(s -> IntStream.rangeClosed(0, order.get(s)).mapToObj(k -> new Lag(s + 1, k)))
        .toList();
  }

  @Override
  public String kind() {
    return pooled ? "star" : "gstar";
  }

  @Override
  public Map<String, String> signature() {
    List<String> sites = weights.sites();
    return Map.of(
        "kind",
        kind(),
        "sites",
        sites.size() + " sites, marked " + Integer.toHexString(sites.hashCode()));
  }

  @Override
  public Map<String, String> declaration() {
    return Map.of(
        "order", order.stream().map(Object::toString).collect(Collectors.joining(" ")),
        "intercept", Boolean.toString(intercept),
        "regressors", Boolean.toString(hasRegressors));
  }

  @Override
  public NetworkStructure asDeclared(Map<String, String> declaration) {
    String written = declaration.get("order");
    if (written == null) {
      throw new ModelException(
          "an earlier release stored it; run the unchanged model once, and then the changed one");
    }
    List<Integer> earlier = Stream.of(written.split(" ", -1)).map(Integer::valueOf).toList();
    if (Collections.max(earlier) > Collections.max(order)) {
      throw new ModelException(
          "the highest spatial order has fallen, and the weights no longer have it");
    }
    return new NetworkStructure(
        pooled,
        memberField,
        earlier,
        Boolean.parseBoolean(declaration.get("intercept")),
        weights,
        admitsIslands,
        Boolean.parseBoolean(declaration.get("regressors")));
  }

  @Override
  public List<String> description() {
    int highest = Collections.max(order);
    List<String> islands =
        weights.sites().stream()
            .filter(
                site ->
                    IntStream.rangeClosed(1, highest)
                        .anyMatch(k -> weights.of(k, weights.indexOf(site)).sites.length == 0))
            .toList();
    return List.of(
        "It is a network of %d sites, %s; phi(s,k) is for the neighbours of order k, s steps back.%s"
            .formatted(
                weights.sites().size(),
                pooled ? "which share their coefficients" : "each with its own coefficients",
                islands.isEmpty()
                    ? ""
                    : " "
                        + islands.size()
                        + " lack neighbours of some order, such as "
                        + islands.get(0)
                        + "."));
  }

  @Override
  public boolean closesSteps() {
    return true;
  }

  @Override
  public @Nullable SiteColumns siteColumns() {
    return memberField == null ? new SiteColumns(weights.sites(), admitsIslands) : null;
  }

  @Override
  public Scope estimateScope() {
    return pooled ? Scope.SERIES : Scope.SITE;
  }

  @Override
  public Scope forecastScope() {
    return Scope.SITE;
  }
}
