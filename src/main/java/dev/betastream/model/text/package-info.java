/**
 * Numbers and users' text as they appear in messages, and decimal numbers as users write them. It
 * may import {@code model.limits} and the packages before that in docs/architecture.md.
 */
@NullMarked
package dev.betastream.model.text;

import org.jspecify.annotations.NullMarked;
