package dev.betastream.state;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Turns {@link Parts} into a store's values and back, for one thread. It writes format 2, and hands
 * a value in format 1 to {@link Format1}.
 *
 * <p>A series' main value is the format, the model's fingerprint, and the parts. A side value (a
 * site, a unit or a waiting record) is a marker, the format, and the parts.
 */
public final class StateCodec {
  private static final int FORMAT = 2;

  /**
   * Side values in format 1 have no header. Each begins with a varint or a double, and none with
   * these bytes: as a varint they are padded, and as a double they are a NaN that no arithmetic
   * gives.
   */
  private static final byte[] SIDE_MARKER = {(byte) 0xFF, (byte) 0xFF, 0};

  private final long fingerprint;
  private final Format1 format1;
  private final StateWriter out = new StateWriter();

  /** The fingerprint covers what gives the model's stored numbers their meaning. */
  public StateCodec(long fingerprint, Format1 format1) {
    this.fingerprint = fingerprint;
    this.format1 = format1;
  }

  public byte[] writeSeries(Parts parts) {
    out.clear();
    out.writeLong(FORMAT);
    out.writeFixedLong(fingerprint);
    parts.write(out);
    return out.toBytes();
  }

  public Parts readSeries(byte[] value) {
    StateReader in = new StateReader(value);
    boolean isOld = readFormat(in) == 1;
    if ((isOld ? in.readLong() : in.readFixedLong()) != fingerprint) {
      throw StateException.fromModelWith("another formula, kind, series or time step");
    }
    return isOld ? format1.readSeries(value) : Parts.read(in);
  }

  /** The fingerprint of the model that a series' main value was written under. */
  public static long readFingerprint(byte[] value) {
    StateReader in = new StateReader(value);
    return readFormat(in) == 1 ? in.readLong() : in.readFixedLong();
  }

  /** Reads one part of a series' main value, which needs no model and decodes nothing else. */
  public static StoredLastRecord readLastRecord(byte[] value) {
    StateReader in = new StateReader(value);
    if (readFormat(in) == 1) {
      return Format1.readLastRecord(value);
    }
    in.readFixedLong();
    return Parts.read(in, Part.LAST_RECORD::equals).require(Part.LAST_RECORD);
  }

  public byte[] writeSide(Parts parts) {
    out.clear();
    out.writeRaw(SIDE_MARKER);
    out.writeLong(FORMAT);
    parts.write(out);
    return out.toBytes();
  }

  public Parts readSide(String key, byte[] value) {
    int marker = SIDE_MARKER.length;
    if (value.length <= marker || !Arrays.equals(value, 0, marker, SIDE_MARKER, 0, marker)) {
      return format1.readSide(key, value);
    }
    StateReader in = new StateReader(value, marker, value.length);
    readFormat(in);
    return Parts.read(in);
  }

  /** The model's signature is stored once beside the series, as names and values in turn. */
  public static byte[] writeSignature(Map<String, String> signature) {
    StateWriter pairs = new StateWriter();
    signature.forEach(
        (name, value) -> {
          pairs.writeString(name);
          pairs.writeString(value);
        });
    return pairs.toBytes();
  }

  public static Map<String, String> readSignature(byte[] value) {
    Map<String, String> signature = new LinkedHashMap<>();
    for (StateReader in = new StateReader(value); !in.atEnd(); ) {
      signature.put(in.readString(), in.readString());
    }
    return signature;
  }

  private static long readFormat(StateReader in) {
    long format = in.readLong();
    if (format < 1 || format > FORMAT) {
      throw StateException.fromNewerRelease(
          "format %d, and this release reads formats 1 to %d".formatted(format, FORMAT));
    }
    return format;
  }
}
