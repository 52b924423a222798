package dev.betastream.io.modelfile;

import dev.betastream.model.Model;
import dev.betastream.model.PanelStructure;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Term;
import dev.betastream.model.text.DecimalParser;
import dev.betastream.model.text.Names;
import dev.betastream.model.time.TimeSpan;
import dev.betastream.model.time.Timeline;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the keys of {@code kind: panel}. */
public final class PanelSettings implements KindSettings {

  private enum Effects {
    UNIT,
    TIME,
    BOTH
  }

  @Override
  public String name() {
    return "panel";
  }

  @Override
  public List<String> keys() {
    return List.of(
        "formula", "formulas", "unit", "effects", "estimator", "emit-effects", "half-life");
  }

  @Override
  public Declaration read(Setting root, Timeline time, Model.Forecasting forecast, Path folder) {
    Map<String, Setting> written = root.get("formulas").entries();
    written.forEach(
        (unit, entry) -> {
          if (!entry.isSet() && unit.contains(")")) {
            throw entry.error("YAML has split a formula at its comma; put the formula in quotes");
          }
        });
    Setting first =
        root.get("formula").isSet()
            ? root.get("formula")
            : written.values().stream().findFirst().orElse(root.get("formula"));
    Formula common = formula(null, first, time, folder);
    Formula latest = common;
    Map<String, Formula> formulas = new LinkedHashMap<>();
    for (Map.Entry<String, Setting> each : written.entrySet()) {
      latest = formula(latest, each.getValue(), time, folder);
      formulas.put(Names.standard(each.getKey()), latest);
    }
    Formula last = latest;
    formulas.replaceAll((unit, formula) -> formula.withFieldsOf(last));
    return new Declaration(structure(root, time, formulas), common.withFieldsOf(last));
  }

  private static Formula formula(
      @Nullable Formula earlier, Setting setting, Timeline time, Path folder) {
    Formula formula = FormulaParser.parseAfter(earlier, setting, setting.text(), time, folder);
    if (!formula.extras().seasons().isEmpty()) {
      throw setting.error(
          "a panel has no season(); effects: both gives each period an effect, and factor() or"
              + " fourier() a constant season");
    }
    if (!formula.terms().contains(Term.intercept())) {
      throw setting.error("a panel's formula must keep its intercept, which fixed effects absorb");
    }
    return formula;
  }

  private static PanelStructure structure(
      Setting root, Timeline time, Map<String, Formula> formulas) {
    if (!time.hasTime()) {
      throw root.get("time")
          .error("this must be given, so that the units' records can be put into periods");
    }

    Effects effects = root.get("effects").choice(Effects.UNIT, List.of(Effects.values()));
    PanelStructure.Estimator estimator =
        root.get("estimator")
            .choice(PanelStructure.Estimator.FIXED, List.of(PanelStructure.Estimator.values()));
    if (estimator == PanelStructure.Estimator.SUR && effects != Effects.UNIT) {
      throw root.get("effects")
          .error(
              "in SUR each unit has its own intercept and there are no time effects, so this can"
                  + " only be unit");
    }
    if (!formulas.isEmpty() && estimator != PanelStructure.Estimator.SUR) {
      throw root.get("formulas")
          .error("only with estimator: sur can a unit have a formula of its own");
    }
    if (!root.get("alerts").isSingle() && root.get("alerts").get("levels").isSet()) {
      throw root.get("alerts")
          .get("levels")
          .error("rules on levels are for regressions and networks");
    }
    boolean emits = root.get("emit-effects").flag(false);
    if (emits && (effects == Effects.TIME || estimator == PanelStructure.Estimator.SUR)) {
      throw root.get("emit-effects").error("this needs fixed or random effects of the units");
    }
    return new PanelStructure(
        root.get("unit").text(),
        effects != Effects.TIME,
        effects != Effects.UNIT,
        estimator,
        emits,
        halfLife(root.get("half-life"), time),
        formulas,
        root.get("formula").isSet());
  }

  /** In steps, from a number of them or a length of time. */
  private static double halfLife(Setting setting, Timeline time) {
    if (!setting.isSet()) {
      return Double.POSITIVE_INFINITY;
    }
    TimeSpan step = time.step();
    double steps =
        step != null && Double.isNaN(DecimalParser.parse(setting.text()))
            ? (double) TimeSettings.span(setting, "").millis() / (double) step.millis()
            : setting.number();
    if (steps < 1) {
      throw setting.error("a half-life must be one step or more");
    }
    return steps;
  }
}
