package dev.betastream.state;

import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The parts of one value in the store. A part may share arrays with the live objects that it was
 * mapped from, so it must be written before they change.
 */
public final class Parts {
  private final @Nullable Object[] values = new Object[Part.LIMIT];

  /** One bit for each part that is present. */
  private long present;

  /** Adds a part. An empty list is left out, and {@link #list} gives it back. */
  public <T> Parts put(Part<T> part, T value) {
    if (!(value instanceof List<?> list && list.isEmpty())) {
      values[part.number] = value;
      present |= 1L << part.number;
    }
    return this;
  }

  @SuppressWarnings("unchecked") // Only put fills a part's place.
  public <T> @Nullable T get(Part<T> part) {
    return (T) values[part.number];
  }

  public <T> T require(Part<T> part) {
    T value = get(part);
    if (value == null) {
      throw new IllegalArgumentException("it lacks the part '" + part + "'");
    }
    return value;
  }

  public <T> List<T> list(Part<List<T>> part) {
    return Objects.requireNonNullElse(get(part), List.of());
  }

  void write(StateWriter out) {
    for (long left = present; left != 0; left &= left - 1) {
      write(Part.numbered(Long.numberOfTrailingZeros(left)), out);
    }
  }

  /** Reads to the end, and decodes only the wanted parts. It checks every part's version. */
  static Parts read(StateReader in, Predicate<Part<?>> wanted) {
    Parts parts = new Parts();
    while (!in.atEnd()) {
      long number = in.readLong();
      long version = in.readLong();
      Part<?> part = Part.readable(number, version);
      StateReader section = in.readSection();
      if (wanted.test(part)) {
        parts.read(part, version, section);
      }
    }
    return parts;
  }

  static Parts read(StateReader in) {
    return read(in, part -> true);
  }

  private <T> void write(Part<T> part, StateWriter out) {
    out.writeLong(part.number);
    out.writeLong(part.version);
    out.writeSection(require(part), part.writer);
  }

  private <T> void read(Part<T> part, long version, StateReader section) {
    put(part, part.read(version, section));
    section.requireEnd();
  }
}
