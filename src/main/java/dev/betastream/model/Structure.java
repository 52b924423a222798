package dev.betastream.model;

import dev.betastream.model.formula.Formula;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a model declares because of its kind, and what the shared code must know of that kind. */
public interface Structure {
  /** What one result is about. */
  enum Scope {
    SERIES,
    SITE,
    UNIT
  }

  /**
   * The sites of records that have one field for each.
   *
   * @param admitsOthers whether any other numeric field is a site too
   */
  record SiteColumns(List<String> sites, boolean admitsOthers) {}

  /** The value of the model file's {@code kind}. */
  String kind();

  /** What gives the stored numbers their meaning, by the keys of the model file. */
  default Map<String, String> signature() {
    return Map.of("kind", kind());
  }

  /** What {@link #asDeclared} needs to make this structure again, by the keys of the model file. */
  default Map<String, String> declaration() {
    return Map.of();
  }

  /**
   * The same kind, sites and weights under an earlier {@link #declaration}.
   *
   * @throws ModelException if what was learnt under it cannot be carried over
   */
  default Structure asDeclared(Map<String, String> declaration) {
    return this;
  }

  /** The sentences with which {@code check} describes it. */
  default List<String> description() {
    return List.of();
  }

  /** Whether a step's records are taken together, once it closes. */
  default boolean closesSteps() {
    return false;
  }

  /** The field that names a record's site or unit, if records come one for each. */
  default @Nullable String memberField() {
    return null;
  }

  /** Whether the records of a site or unit must have this field of the model's formula. */
  default boolean needs(String member, String field, Formula formula) {
    return true;
  }

  default @Nullable SiteColumns siteColumns() {
    return null;
  }

  /** Null for a kind that has no sites. */
  default @Nullable SpatialWeights weights() {
    return null;
  }

  default Scope estimateScope() {
    return Scope.SERIES;
  }

  default Scope forecastScope() {
    return Scope.SERIES;
  }

  /** Whether its coefficients follow the model's dynamics. */
  default boolean hasDynamics() {
    return true;
  }

  /** Whether its forecasts need regressors that are planned or held. */
  default boolean hasRegressors() {
    return true;
  }
}
