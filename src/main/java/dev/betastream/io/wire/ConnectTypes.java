package dev.betastream.io.wire;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Base64;

/**
 * Kafka Connect's and Debezium's logical types, as Java's. A value that does not fit its type stays
 * as it is, and is rejected where it is used.
 */
final class ConnectTypes {
  static final String DECIMAL = "org.apache.kafka.connect.data.Decimal";
  static final String VARIABLE_DECIMAL = "io.debezium.data.VariableScaleDecimal";

  /** More bytes than any database's number needs to be within a double's range. */
  private static final int LONGEST_DECIMAL = 1000;

  private ConnectTypes() {}

  static Object decimal(String base64, int scale) {
    try {
      return decimal(Base64.getDecoder().decode(base64), scale);
    } catch (IllegalArgumentException e) {
      return base64;
    }
  }

  /** The unscaled value is in two's complement, big-endian. */
  static Object decimal(byte[] unscaled, int scale) {
    return unscaled.length == 0 || unscaled.length > LONGEST_DECIMAL
        ? ByteBuffer.wrap(unscaled)
        : new BigDecimal(new BigInteger(unscaled), scale);
  }

  /** Debezium's numeric timestamps are of columns with no zone, so they are local times. */
  static Object time(String type, long value) {
    try {
      return switch (type) {
        case "org.apache.kafka.connect.data.Date", "io.debezium.time.Date" ->
            LocalDate.ofEpochDay(value);
        case "org.apache.kafka.connect.data.Timestamp" -> Instant.ofEpochMilli(value);
        case "io.debezium.time.Timestamp" -> local(value, ChronoUnit.MILLIS);
        case "io.debezium.time.MicroTimestamp" -> local(value, ChronoUnit.MICROS);
        case "io.debezium.time.NanoTimestamp" -> local(value, ChronoUnit.NANOS);
        default -> Long.toString(value);
      };
    } catch (DateTimeException e) {
      return Long.toString(value);
    }
  }

  private static LocalDateTime local(long count, ChronoUnit unit) {
    return LocalDate.EPOCH.atStartOfDay().plus(count, unit);
  }
}
