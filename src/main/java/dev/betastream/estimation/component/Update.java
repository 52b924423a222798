package dev.betastream.estimation.component;

import dev.betastream.estimation.observation.Reading;
import org.jspecify.annotations.Nullable;

/**
 * What the components learn from one row.
 *
 * @param reading of the regressors times the coefficients; null if the filter is not to take the
 *     row
 * @param value the response on the scale of the link, less the formula's offsets
 * @param weight the precision of that, where an unweighted Gaussian row has one
 * @param square the squared standardised error; NaN if the row had no prediction
 * @param coefficients which learn first, so that the others can take what the slopes leave
 */
public record Update(
    @Nullable Reading reading,
    double value,
    double weight,
    double square,
    boolean isOutlier,
    Coefficients coefficients) {}
