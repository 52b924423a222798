package dev.betastream.io.modelfile;

import dev.betastream.estimation.observation.ObservationModels;
import dev.betastream.model.SpatialWeights;
import dev.betastream.model.Structure;
import dev.betastream.model.dynamics.CoefficientDynamics;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.dynamics.ResponseLaw;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Term;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.text.UserText;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads {@code noise}, {@code coefficients} and {@code joint}, for the model or for one series. */
final class ParameterSettings {
  private enum Outliers {
    DAMP,
    USE
  }

  private enum AfterChange {
    ADAPT,
    KEEP
  }

  private final Formula formula;
  private final Structure structure;
  private final Setting root;
  private final List<String> fixedNames;
  private final FilterSpecification usual;

  ParameterSettings(Formula formula, Structure structure, Setting root) {
    this.structure = structure;
    this.formula = formula;
    this.root = root;
    fixedNames = formula.fixedColumns().stream().map(Term.Column::name).toList();
    ResponseLaw law = LawSettings.bare(root);
    usual =
        withSites(
            root,
            read(
                root,
                new FilterSpecification(
                    ObservationModels.of(law).unitVariance(Double.NaN),
                    law,
                    Map.of(),
                    DynamicsSettings.DEFAULT,
                    List.of(),
                    true,
                    true)));
  }

  /** The keys of a kind whose coefficients have dynamics, followed by its own. */
  static List<String> keysAnd(String... own) {
    return Stream.of(
            List.of("noise", "coefficients", "joint", "outliers", "after-change", "per-series"),
            List.of(own),
            LawSettings.KEYS)
        .flatMap(List::stream)
        .toList();
  }

  FilterSpecification usual() {
    return usual;
  }

  FilterSpecification forSeries(Setting own) {

    return withSites(
        own,
        read(
            own.allowing(
                "noise",
                "coefficients",
                "joint",
                "dispersion",
                "autocorrelation",
                "per-site",
                "alerts"),
            usual));
  }

  /**
   * Each site's entry builds on the network's parameters, and a series' entry for a site replaces
   * the model's.
   */
  private FilterSpecification withSites(Setting section, FilterSpecification network) {
    Map<String, Setting> entries = new HashMap<>(root.get("per-site").entries());
    entries.putAll(section.get("per-site").entries());
    Map<String, FilterSpecification> bySite = new HashMap<>();
    entries.forEach(
        (name, entry) -> {
          SpatialWeights weights = structure.weights();
          if (weights == null || structure.estimateScope() != Structure.Scope.SITE) {
            throw entry.error("only a GSTAR has a regression for each site");
          }
          int site = weights.indexOf(name);
          Structure.SiteColumns columns = structure.siteColumns();
          if (site < 0 && (columns == null || !columns.admitsOthers())) {
            throw entry.error(
                "the weights have no such site" + UserText.suggestion(name, weights.sites()));
          }
          FilterSpecification own =
              read(
                  entry.allowing("noise", "coefficients", "joint", "dispersion", "autocorrelation"),
                  network);
          if (!own.joint().stream()
              .map(FilterSpecification.Joint::terms)
              .toList()
              .equals(network.joint().stream().map(FilterSpecification.Joint::terms).toList())) {
            throw entry
                .get("joint")
                .error("a site's joint blocks must have the same terms as the network's");
          }
          bySite.put(site < 0 ? name : weights.sites().get(site), own);
        });
    return network.withSites(bySite);
  }

  /** The standard spelling of a key that must name one coefficient. */
  String coefficient(String key, Setting entry) {
    Target target = target(key, entry);
    if (target.name().equals(target.term().name()) && !fixedNames.contains(target.name())) {
      throw entry.error(target.name() + " has several coefficients; name one of them");
    }
    return target.name();
  }

  private FilterSpecification read(Setting section, FilterSpecification base) {
    if (section.get("autocorrelation").isSet() && !root.get("autocorrelation").isSet()) {
      throw section.get("autocorrelation").error("the model itself must have autocorrelation too");
    }
    Setting noise = section.get("noise");
    double noiseVariance = noise.isSet() ? noise.numberOrAuto() : base.noise();
    if (noiseVariance <= 0) {
      throw noise.error("the noise variance must be above zero; a tiny one serves for exact data");
    }
    Setting coefficients = section.get("coefficients");
    CoefficientDynamics fallback =
        DynamicsSettings.single(coefficients.get("default"), base.fallback());
    List<FilterSpecification.Joint> joint =
        section.get("joint").isSet() ? joint(section.get("joint")) : base.joint();
    Map<String, CoefficientDynamics> named = new HashMap<>(base.named());
    FilterSpecification parameters =
        new FilterSpecification(
            noiseVariance,
            LawSettings.read(section, base.law(), formula),
            named,
            fallback,
            joint,
            true,
            true);
    // Terms go first, so that a single coefficient's entry can build on its term's.
    List<String> keys = new ArrayList<>(coefficients.entries().keySet());
    keys.remove("default");
    keys.sort(
        Comparator.comparing(
            key -> formula.terms().stream().noneMatch(term -> matches(key, term.name()))));
    for (String key : keys) {
      Setting entry = coefficients.get(key);
      Target target = target(key, entry);
      if (parameters.isJoint(target.name())) {
        throw entry.error("this coefficient is in a joint block, which sets its dynamics");
      }
      requireCentrable(entry.get("centre"), target);
      named.put(
          target.name(),
          DynamicsSettings.single(entry, parameters.dynamicsOf(target.name(), target.term())));
    }
    requireFewEnoughStates(parameters, section);
    boolean given = parameters.isGiven(formula);
    Outliers outliers =
        root.get("outliers")
            .choice(given ? Outliers.USE : Outliers.DAMP, List.of(Outliers.values()));
    AfterChange afterChange =
        root.get("after-change")
            .choice(given ? AfterChange.KEEP : AfterChange.ADAPT, List.of(AfterChange.values()));
    return parameters.reacting(outliers == Outliers.DAMP, afterChange == AfterChange.ADAPT);
  }

  private void requireCentrable(Setting centre, Target target) {
    if (!centre.isSet()) {
      return;
    }
    if (target.term().equals(Term.intercept()) || !target.term().factors().isEmpty()) {
      throw centre.error(
          "only a slope has a centre, and not the intercept or a term with a factor");
    }
    if (centre.text().equals("now") && !target.term().isTrend()) {
      throw centre.error(
          "only trend can turn about the present step; for another slope, give auto or a number");
    }
    if (!formula.terms().contains(Term.intercept())) {
      throw centre.error("without an intercept the line turns about zero; add one to the formula");
    }
  }

  private void requireFewEnoughStates(FilterSpecification parameters, Setting section) {
    int states =
        parameters.dynamicsIn(formula).values().stream()
            .mapToInt(declared -> declared.process().states())
            .sum();
    if (states > Limits.STATES) {
      throw section.error(
          "the coefficients need " + states + " states, and the limit is " + Limits.STATES);
    }
  }

  private List<FilterSpecification.Joint> joint(Setting list) {
    List<FilterSpecification.Joint> blocks = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (Setting block : list.items()) {
      Setting terms = block.get("terms");
      List<String> names = new ArrayList<>();
      for (String key : terms.texts()) {
        String name =
            fixedNames.stream()
                .filter(known -> matches(key, known))
                .findFirst()
                .orElseThrow(
                    () ->
                        terms.error(
                            unknown(key, fixedNames) + "; put a name with a comma in quotes"));
        if (!taken.add(name)) {
          throw terms.error(name + " is in the joint blocks twice");
        }
        names.add(name);
      }
      if (names.isEmpty()) {
        throw terms.error("a joint block must list its coefficients");
      }
      blocks.add(new FilterSpecification.Joint(names, DynamicsSettings.joint(block, names.size())));
    }
    return blocks;
  }

  /** The term or coefficient that a key names, in its standard spelling. */
  private record Target(String name, Term term) {}

  private Target target(String key, Setting entry) {
    Set<String> known = new LinkedHashSet<>();
    for (Term term : formula.terms()) {
      known.add(term.name());
      if (matches(key, term.name())) {
        return new Target(term.name(), term);
      }
      // Any level may stand where this mark does.
      String mark = "\uE002";
      for (Term.Column column : term.columns(Collections.nCopies(term.factors().size(), mark))) {
        known.add(column.name().replace(mark, "LEVEL"));
        if (matches(key, column.name())) {
          return new Target(column.name(), term);
        }
        if (key.matches(Pattern.quote(column.name()).replace(mark, "\\E.+\\Q"))) {
          return new Target(key, term);
        }
      }
    }
    if (formula.extras().names().anyMatch(name -> matches(key, name))) {
      throw entry.error(
          key
              + " takes no settings: an offset has no coefficient, and a season learns its own"
              + " drift");
    }
    throw entry.error(unknown(key, known));
  }

  private static String unknown(String key, Collection<String> known) {
    return "the formula has no coefficient "
        + UserText.quoted(key)
        + UserText.suggestion(key, known);
  }

  private static boolean matches(String key, String name) {
    return key.replaceAll("[\\s`]", "").equals(name.replaceAll("\\s", ""));
  }
}
