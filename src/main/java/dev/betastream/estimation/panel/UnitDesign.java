package dev.betastream.estimation.panel;

import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.model.Model;
import dev.betastream.model.dynamics.FilterSpecification;
import org.jspecify.annotations.Nullable;

/**
 * What serves the units of a panel that have one formula.
 *
 * @param isOwn whether the formula is one unit's, whose factor levels are then its own too
 */
record UnitDesign(RowBuilder rowBuilder, @Nullable UnitForecaster forecaster, boolean isOwn) {
  static UnitDesign of(Model model, boolean forecasts, boolean isOwn) {
    RowBuilder rowBuilder = new RowBuilder(model, FilterSpecification.LEAST_SQUARES);
    return new UnitDesign(rowBuilder, forecasts ? new UnitForecaster(rowBuilder) : null, isOwn);
  }
}
