package dev.betastream.estimation.monitor;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.equation.Prediction;

/** A row, with the baseline's coefficients that predicted it and with its error. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Seen(Prediction prediction, double[] values, Miss miss, Errors.Residual residual) {
  RegressionRow row() {
    return prediction.row;
  }
}
