package dev.betastream.model;

import dev.betastream.kalman.Moments;
import java.util.List;

/**
 * Where a new series starts. Each series then learns its own numbers.
 *
 * @param terms the coefficients' names, which the arrays follow
 * @param coefficients their mean and covariance across series
 * @param noise NaN if it is not known
 * @param drifts the variance of each coefficient's shock; NaN where it is not known
 * @param centres the regressors' usual means
 * @param spreads their usual standard deviations
 * @param levels the levels that a new series has met already, in order: a term's name and then a
 *     level of each factor
 */
public record Pool(
    List<String> terms,
    Moments coefficients,
    double noise,
    List<Double> drifts,
    List<Double> centres,
    List<Double> spreads,
    List<List<String>> levels) {}
