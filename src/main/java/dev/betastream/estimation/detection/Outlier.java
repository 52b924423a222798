package dev.betastream.estimation.detection;

import dev.betastream.model.time.Position;

/**
 * A row that stood out.
 *
 * @param score in standard deviations, or for a regressor in multiples of its usual size
 * @param regressor the coefficient whose regressor is extreme, or -1 if the response is
 * @param expected the prediction, or the regressor's usual size
 */
public record Outlier(
    Position position, double score, int regressor, double value, double expected) {}
