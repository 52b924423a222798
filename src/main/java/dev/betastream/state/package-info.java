/**
 * The stored form of a series: named parts, each with a version, and the reader of the older
 * format. It holds plain data and bytes, and the mappers of the other packages fill it. It imports
 * no other part of Betastream.
 */
@NullMarked
package dev.betastream.state;

import org.jspecify.annotations.NullMarked;
