package dev.betastream.estimation.component;

import dev.betastream.estimation.observation.Reading;
import org.jspecify.annotations.Nullable;

/**
 * What the components learn from one row.
 *
 * @param regressors as the filter takes them
 * @param reading of those times the coefficients; null if the filter is not to take the row
 * @param response as observed, or if it is censored as expected
 * @param scale the observation model's, for this row
 * @param square the squared standardised error; NaN if the row had no prediction
 * @param coefficients which learn first, so that the others can take what the slopes leave
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Update(
    double[] regressors,
    @Nullable Reading reading,
    double response,
    double scale,
    double square,
    boolean isOutlier,
    Coefficients coefficients) {}
