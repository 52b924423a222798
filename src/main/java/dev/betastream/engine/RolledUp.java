package dev.betastream.engine;

import dev.betastream.model.ParsedRecord;

/** The observation that some records' totals have given. */
record RolledUp(StepTotals totals, ParsedRecord observation) {}
