/**
 * Delivers committed alerts to Alertmanager and to a webhook, and groups them into incidents. It
 * may import {@code kafka} and what that may.
 */
@NullMarked
package dev.betastream.kafka.notify;

import org.jspecify.annotations.NullMarked;
