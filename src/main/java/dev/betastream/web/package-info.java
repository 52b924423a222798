/** The HTTP side of the service. It may import any package but {@code cli}. */
@NullMarked
package dev.betastream.web;

import org.jspecify.annotations.NullMarked;
