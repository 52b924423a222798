/**
 * The sizes that a model or record may have, and the exceptions that refuse one. It imports no
 * other part of Betastream.
 */
@NullMarked
package dev.betastream.model.limits;

import org.jspecify.annotations.NullMarked;
