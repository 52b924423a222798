package dev.betastream.model;

/** The sizes past which a model or record is refused. Together they keep a state under 1 MiB. */
public final class Limits {
  public static final int RECORD_BYTES = 512 * 1024;

  /** What Kafka takes in one record by default, less room for the key and the framing. */
  public static final int OUTPUT_BYTES = 1_000_000;

  public static final int SERIES_NAME_LENGTH = 1000;
  public static final int LEVEL_LENGTH = 100;
  public static final int STATES = 200;
  public static final int HORIZON = 5000;
  public static final int LAGGED_VALUES = 10_000;
  public static final int PLAN_BYTES = 200_000;
  public static final int NESTING = 100;

  /** Past this size, the square of a value times a variance can overflow. */
  public static final double MAGNITUDE = 1e50;

  private Limits() {}
}
