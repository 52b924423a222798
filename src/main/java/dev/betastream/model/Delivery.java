package dev.betastream.model;

import java.net.URI;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Where alerts are sent. An address is looked up only when it is needed, since it may be a secret
 * that only the service has.
 *
 * @param groupWait how near in time the alerts of one incident arrive
 * @param maxAge how old an alert may be when it is read for delivery
 */
public record Delivery(
    @Nullable Supplier<URI> alertmanager,
    @Nullable Supplier<URI> webhook,
    Duration groupWait,
    Duration maxAge) {
  public boolean hasReceivers() {
    return alertmanager != null || webhook != null;
  }
}
