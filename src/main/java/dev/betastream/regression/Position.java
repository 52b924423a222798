package dev.betastream.regression;

/**
 * Where a series stands in time.
 *
 * @param step 1 at the series' first record, gaps included
 * @param slot the step's place on the timeline
 */
public record Position(long step, long slot) {}
