package dev.betastream.kafka.store;

import dev.betastream.engine.ResultKind;
import org.jspecify.annotations.Nullable;

/**
 * The layout of the changelogged store. A key's first letter says what it holds. {@link
 * PartitionQueue} has {@code q} and {@code d}, and {@link SeenOffsets} has {@code o}.
 */
public final class StoreKeys {
  /** Before a name: the series' main value. */
  public static final String SERIES = "s";

  /** Before a name: a mark that the series has waiting records or held alerts. */
  static final String PENDING = "h";

  /** The model's signature. */
  public static final String MODEL = "m";

  /**
   * Before a fingerprint: the signature of an earlier formula, which some series may still be
   * under.
   */
  public static final String EARLIER_MODEL = "c";

  /** A mark that the series' names are in their standard spelling. */
  static final String RESPELT = "n";

  /** Before a name: the time of a request to reset that series, until it has been carried out. */
  public static final String RESET = "r";

  /** Before a name: a mark that the series has been reset, for the command that asked. */
  public static final String WAS_RESET = "x";

  private static final String SIDE = "p";

  private StoreKeys() {}

  /**
   * Before a series' side values. The length keeps them apart from those of a series whose name
   * begins like it.
   */
  public static String sideOf(String series) {
    return SIDE + series.length() + ":" + series;
  }

  /**
   * Before a site's or unit's name: the side value that has its latest result, for a kind that
   * cannot make that again.
   */
  public static String resultsOf(String series, ResultKind kind) {
    return sideOf(series) + (kind == ResultKind.ESTIMATES ? "E" : "F");
  }

  /** The series that a key belongs to, if it belongs to one. */
  public static @Nullable String seriesOf(String key) {
    if (key.startsWith(SIDE)) {
      int start = key.indexOf(':') + 1;
      return key.substring(start, start + Integer.parseInt(key.substring(1, start - 1)));
    }
    return key.startsWith(SERIES) || key.startsWith(PENDING) ? key.substring(1) : null;
  }
}
