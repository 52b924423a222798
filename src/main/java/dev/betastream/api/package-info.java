/**
 * What library users see, with the generated records. Every other package is internal, and may
 * change in any release. It imports {@code streams} and the packages before it.
 */
@NullMarked
package dev.betastream.api;

import org.jspecify.annotations.NullMarked;
