package dev.betastream.kafka;

import java.nio.file.Path;

/**
 * One process of a service.
 *
 * @param id an identity that is unique in the service and outlasts restarts
 */
public record Instance(String id, Path stateFolder, int threads) {}
