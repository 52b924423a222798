/**
 * What library users see, with the generated records. Every other package is internal, and may
 * change in any release. It may import {@code kafka} and the packages before that in
 * docs/architecture.md.
 */
@NullMarked
package dev.betastream.api;

import org.jspecify.annotations.NullMarked;
