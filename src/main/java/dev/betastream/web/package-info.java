/**
 * Serves the dashboard, the JSON API, the probes and the metrics over HTTP. It may import {@code
 * api} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.web;

import org.jspecify.annotations.NullMarked;
