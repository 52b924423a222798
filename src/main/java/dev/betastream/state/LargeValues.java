package dev.betastream.state;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.zip.CRC32C;

/**
 * Stores one series' values that are too large for a Kafka record in pieces beside it. The value's
 * own key then has a stub, which says how many pieces there are.
 */
public final class LargeValues {
  /** What Kafka takes in one record by default, less room for the key and the framing. */
  static final int LARGEST = 1_000_000;

  /** Stands for the main value among the keys of the side values. */
  public static final String MAIN = "";

  private final ByteStore store;

  /** By key, the pieces of the values that were last read or written in pieces. */
  private final Map<String, Integer> counts = new HashMap<>(0);

  public LargeValues(ByteStore store) {
    this.store = store;
  }

  /** The bytes to store under a key: those of the parts themselves, or else of a stub. */
  public byte[] write(String key, Parts parts, Function<Parts, byte[]> writer) {
    byte[] whole = writer.apply(parts);
    if (whole.length <= LARGEST) {
      keep(key, 0);
      return whole;
    }
    int count = (whole.length + LARGEST - 1) / LARGEST;
    for (int i = 0; i < count; i++) {
      store.put(
          SideKeys.piece(key, i),
          Arrays.copyOfRange(whole, i * LARGEST, Math.min(whole.length, (i + 1) * LARGEST)));
    }
    keep(key, count);
    Parts stub = new Parts().put(Part.PIECES, new StoredPieces(count, checksum(whole)));
    // The driver reads this part of every series without opening it.
    StoredLastRecord last = parts.get(Part.LAST_RECORD);
    return writer.apply(last == null ? stub : stub.put(Part.LAST_RECORD, last));
  }

  /** The parts that were read under a key, or if they are a stub those that it stands for. */
  public Parts read(String key, Parts parts, Function<byte[], Parts> reader) {
    StoredPieces pieces = parts.get(Part.PIECES);
    if (pieces == null) {
      return parts;
    }
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    for (int i = 0; i < pieces.count(); i++) {
      byte[] piece = store.get(SideKeys.piece(key, i));
      if (piece == null) {
        throw new IllegalArgumentException("one of its pieces is missing");
      }
      joined.writeBytes(piece);
    }
    byte[] whole = joined.toByteArray();
    if (checksum(whole) != pieces.checksum()) {
      throw new IllegalArgumentException("its pieces were not written together");
    }
    counts.put(key, pieces.count());
    return reader.apply(whole);
  }

  public void remove(String key) {
    keep(key, 0);
  }

  /** A bound on the bytes that a value has in pieces. */
  public int bytesOf(String key) {
    return counts.getOrDefault(key, 0) * LARGEST;
  }

  /** Deletes a value's pieces beyond the first so many. */
  private void keep(String key, int count) {
    Integer before = count == 0 ? counts.remove(key) : counts.put(key, count);
    for (int i = count; before != null && i < before; i++) {
      store.put(SideKeys.piece(key, i), null);
    }
  }

  private static long checksum(byte[] bytes) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes);
    return checksum.getValue();
  }
}
