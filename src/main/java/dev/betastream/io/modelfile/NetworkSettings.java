package dev.betastream.io.modelfile;

import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Extras;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Term;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.text.NumberText;
import dev.betastream.model.time.Timeline;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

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
    return ParameterSettings.keysAnd("site", "value", "order", "intercept", "weights");
  }

  @Override
  public Declaration read(Setting root, Timeline time, Model.Forecasting forecast, Path folder) {
    NetworkStructure network = structure(root, time, folder);
    requireFeasible(root.get("forecast"), forecast, network);
    return new Declaration(network, formula(root.get("value"), network, time, folder));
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
        siteField == null && weights.get("edges").isSet() && !weights.get("sites").isSet());
  }

  /**
   * Each site's formula. The network fills in the lags, so their expressions only mark them as
   * such.
   */
  private static Formula formula(
      Setting value, NetworkStructure network, Timeline time, Path folder) {
    Formula measured =
        FormulaParser.parse(value, (value.isSet() ? value.text() : "value") + " ~ 1", time, folder);
    Expression response = measured.response().expression();
    if (!response.needsOnlyTheRecord()) {
      throw value.error(
          "a value is a field or a transform of fields, such as log(flow), with no lags or terms in"
              + " time");
    }
    List<Term> terms = new ArrayList<>(network.intercept() ? List.of(Term.intercept()) : List.of());
    for (NetworkStructure.Lag lag : NetworkStructure.lagsOf(network.order())) {
      terms.add(
          new Term(List.of(new Term.Numeric(lag.name(), new Expression.Field(0, lag.time())))));
    }
    return new Formula(measured.response(), terms, measured.numberFields(), List.of(), Extras.NONE);
  }

  private static void requireFeasible(
      Setting section, Model.Forecasting forecast, NetworkStructure network) {
    if (forecast.planField() != null) {
      throw section.get("plan-field").error("a network has no regressors to plan");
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
