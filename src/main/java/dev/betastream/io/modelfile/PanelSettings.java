package dev.betastream.io.modelfile;

import dev.betastream.model.Model;
import dev.betastream.model.PanelStructure;
import dev.betastream.model.formula.Extras;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Term;
import dev.betastream.model.text.DecimalParser;
import dev.betastream.model.time.TimeSpan;
import dev.betastream.model.time.Timeline;
import java.nio.file.Path;
import java.util.List;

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
    return List.of("formula", "unit", "effects", "estimator", "emit-effects", "half-life");
  }

  @Override
  public Declaration read(Setting root, Timeline time, Model.Forecasting forecast, Path folder) {
    Formula formula =
        FormulaParser.parse(root.get("formula"), root.get("formula").text(), time, folder);
    if (!formula.extras().equals(Extras.NONE)) {
      throw root.get("formula").error("offset() and season() are for kind: regression");
    }
    return new Declaration(structure(root, time, formula), formula);
  }

  private static PanelStructure structure(Setting root, Timeline time, Formula formula) {
    if (!time.hasTime()) {
      throw root.get("time")
          .error("this must be given, so that the units' records can be put into periods");
    }
    if (!formula.terms().contains(Term.intercept())) {
      throw root.get("formula")
          .error("a panel's formula must keep its intercept, which fixed effects absorb");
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
        halfLife(root.get("half-life"), time));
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
