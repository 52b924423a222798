package dev.betastream.estimation.forecast;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.design.RowBuilder;
import java.util.ArrayList;
import java.util.List;

/** The regressors of a series' coming steps, for a formula that has no lag of its response. */
public final class FutureRegressors {
  private final RowBuilder rowBuilder;
  private final FutureInputs.FieldLists fieldLists;

  /** One step, and the fields that are held at their last value in it. */
  public record Step(RegressionRow row, List<String> assumed) {}

  public FutureRegressors(RowBuilder rowBuilder) {
    this.rowBuilder = rowBuilder;
    fieldLists = new FutureInputs.FieldLists(rowBuilder.model().formula());
  }

  /** So many steps after the history's last, under a layout that it may share with others. */
  public List<Step> of(InputHistory history, CoefficientLayout layout, long steps) {
    FutureInputs scenario = new FutureInputs(rowBuilder.model(), history, fieldLists);
    List<Step> future = new ArrayList<>();
    while (future.size() < steps) {
      future.add(new Step(scenario.next().row(rowBuilder, layout), scenario.assumed()));
    }
    return future;
  }
}
