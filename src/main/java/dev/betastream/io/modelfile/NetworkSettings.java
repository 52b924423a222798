package dev.betastream.io.modelfile;

import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.Structure;
import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Expression.Field;
import dev.betastream.model.formula.Expression.Inputs;
import dev.betastream.model.formula.Extras;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Term;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.text.NumberText;
import dev.betastream.model.text.UserText;
import dev.betastream.model.time.Timeline;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the keys of {@code kind: gstar} and {@code star}. */
public final class NetworkSettings implements KindSettings {

  private static final int LONGEST_ORDER = 60;
  private static final int HIGHEST_ORDER = 10;
  private static final int LONGEST_HORIZON = 200;

  private final boolean pooled;

  public NetworkSettings(boolean pooled) {
    this.pooled = pooled;
  }

  @Override
  public String name() {
    return pooled ? "star" : "gstar";
  }

  @Override
  public List<String> keys() {
    return ParameterSettings.keysAnd(
        "site", "value", "order", "intercept", "weights", "regressors", "per-site");
  }

  @Override
  public Declaration read(Setting root, Timeline time, Model.Forecasting forecast, Path folder) {
    NetworkStructure network = structure(root, time, folder);
    requireFeasible(root.get("forecast"), forecast, network);
    Formula formula = LawSettings.weighted(formula(root, network, time, folder), root);
    for (String key : LawSettings.FIELDS) {
      if (network.memberField() == null && root.get(key).isSet()) {
        throw root.get(key)
            .error(
                "a record with one field for each site has no room for this; give site and value");
      }
    }
    return new Declaration(network, formula);
  }

  private NetworkStructure structure(Setting root, Timeline time, Path folder) {
    Setting site = root.get("site");
    if (site.isSet() != root.get("value").isSet()) {
      throw root.get(site.isSet() ? "value" : "site")
          .error("give both site and value, or neither for records with one column for each site");
    }
    if (site.isSet() && !time.hasTime()) {
      throw root.get("time")
          .error("this must be given, so that the sites' records can be put into steps");
    }
    Setting orderSetting = root.get("order");
    List<Integer> order =
        orderSetting.isSet()
            ? orderSetting.items().stream().map(item -> item.whole(1, 0, HIGHEST_ORDER)).toList()
            : List.of(1);
    if (order.isEmpty() || order.size() > LONGEST_ORDER) {
      throw orderSetting.error(
          "list the highest spatial order at each of 1 to "
              + LONGEST_ORDER
              + " time lags, as in [2, 1]");
    }
    String siteField = site.isSet() ? site.text() : null;
    Setting weights = root.get("weights");
    return new NetworkStructure(
        pooled,
        siteField,
        order,
        root.get("intercept").flag(true),
        WeightSettings.read(weights, folder, Collections.max(order), siteField),
        siteField == null && weights.get("edges").isSet() && !weights.get("sites").isSet(),
        !root.get("regressors").items().isEmpty()
            || LawSettings.FIELDS.stream().anyMatch(key -> root.get(key).isSet()));
  }

  /** Each site's formula. */
  private Formula formula(Setting root, NetworkStructure network, Timeline time, Path folder) {
    Setting value = root.get("value");
    Formula measured =
        FormulaParser.parse(value, (value.isSet() ? value.text() : "value") + " ~ 1", time, folder);
    Expression response = measured.response().expression();
    if (!response.needsOnlyTheRecord()) {
      throw value.error(
          "a value is a field or a transform of fields, such as log(flow), with no lags or terms in"
              + " time");
    }
    Formula rest =
        regressors(
            root.get("regressors"),
            (value.isSet() ? value.text() : "value") + (network.intercept() ? " ~ 1" : " ~ 0"),
            time,
            folder);
    if (network.memberField() == null && rest.fields().size() > 1) {
      throw root.get("regressors")
          .error(
              "a record with one field for each site has no room for the sites' regressors; give"
                  + " site and value, or use only terms of the calendar");
    }
    return formula(rest, network);
  }

  /** Adds the lags to a formula that has the value and the regressors. */
  @Override
  public Formula formula(Formula rest, Structure structure) {
    NetworkStructure network = (NetworkStructure) structure;
    List<Term> terms = new ArrayList<>(network.intercept() ? List.of(Term.intercept()) : List.of());
    for (NetworkStructure.Lag lag : NetworkStructure.lagsOf(network.order())) {
      terms.add(new Term(List.of(new Term.Numeric(lag.name(), new NetworkLag(lag.time())))));
    }
    rest.terms().stream().filter(term -> !term.equals(Term.intercept())).forEach(terms::add);
    return new Formula(
        rest.response(),
        terms,
        rest.numberFields(),
        rest.labelFields(),
        rest.extras().after(terms.size() - rest.terms().size()),
        rest.source());
  }

  private static Formula regressors(Setting list, String start, Timeline time, Path folder) {
    StringBuilder text = new StringBuilder(start);
    Formula formula = FormulaParser.parse(list, start + " + 1", time, folder);
    for (Setting item : list.items()) {
      String term = item.text();
      String bare = term.replaceAll("`[^`]*`", "");
      if (bare.chars().filter(each -> each == '(').count()
          > bare.chars().filter(each -> each == ')').count()) {
        throw item.error(
            UserText.quoted(term)
                + " lacks its closing bracket. YAML splits a term at its comma, so put such a term"
                + " in quotes, as in \"lag(rain, 1)\"");
      }
      formula = FormulaParser.parse(item, text.append(" + ").append(term).toString(), time, folder);

      Set<Expression.Field> ofValue =
          formula.response().expression().fields().collect(Collectors.toSet());
      if (Stream.concat(
              formula.terms().stream().flatMap(Term::expressions),
              formula.extras().offsets().stream().map(Extras.Offset::expression))
          .flatMap(Expression::fields)
          .anyMatch(field -> ofValue.contains(new Expression.Field(field.index(), 0)))) {
        throw item.error("this uses the value itself, whose past is set by order");
      }
      if (formula.fixedColumns().stream()
          .anyMatch(column -> column.name().equals(NetworkStructure.SHOCK))) {
        throw item.error(
            "a network keeps that name for a coefficient of its own; I(shock) gives the field"
                + " another");
      }
    }
    return formula;
  }

  /** Stands for a lag that the network fills in, and marks it as an echo of the response. */
  private record NetworkLag(int steps) implements Expression {
    @Override
    public double value(Inputs inputs) {
      return 0;
    }

    @Override
    public List<Expression> operands() {
      return List.of(new Field(0, steps));
    }
  }

  private static void requireFeasible(
      Setting section, Model.Forecasting forecast, NetworkStructure network) {
    if (forecast.planField() != null
        && (!network.hasRegressors() || network.memberField() == null)) {
      throw section.get("plan-field").error("this network has no regressors to plan");
    }
    int longest =
        Math.min(LONGEST_HORIZON, Limits.SITE_FORECASTS / network.weights().sites().size());
    if (forecast.horizon() > longest) {
      throw section
          .get("horizon")
          .error(
              "a network of this size can forecast "
                  + NumberText.counted(longest, "step")
                  + " at most");
    }
  }
}
