package dev.betastream.io.datafile;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A stable sort of a file's rows that spills sorted runs to temporary files when memory is short.
 */
final class RowSorter implements AutoCloseable {
  private static final int RUN_BYTES = 32 << 20;
  private static final int OVERHEAD_BYTES = 96;

  private record Entry(long key, FileRow.Raw row) {}

  private record Run(Path file, int rows) {}

  /** Lines are unique and rise through the file, which makes the order stable across runs. */
  private static final Comparator<Entry> ORDER =
      Comparator.comparingLong(Entry::key).thenComparingLong(entry -> entry.row().line());

  private final long runBytes;
  private final List<Entry> pending = new ArrayList<>();
  private final List<Run> runs = new ArrayList<>();
  private final List<Closeable> readers = new ArrayList<>();
  private long pendingBytes;

  RowSorter() {
    this(RUN_BYTES);
  }

  RowSorter(long runBytes) {
    this.runBytes = runBytes;
  }

  void add(long key, FileRow row) {
    FileRow.Raw raw = FileRow.Raw.of(row);
    pending.add(new Entry(key, raw));
    pendingBytes += raw.bytes().length + OVERHEAD_BYTES;
    if (pendingBytes >= runBytes) {
      spill();
    }
  }

  void drainTo(Consumer<FileRow> sink) {
    pending.sort(ORDER);
    PriorityQueue<Cursor> cursors =
        new PriorityQueue<>(Comparator.comparing(cursor -> cursor.head, ORDER));
    Stream.concat(runs.stream().map(this::entriesOf), Stream.of(pending.iterator()))
        .filter(Iterator::hasNext)
        .forEach(entries -> cursors.add(new Cursor(entries)));
    for (Cursor least = cursors.poll(); least != null; least = cursors.poll()) {
      sink.accept(least.head.row());
      if (least.rest.hasNext()) {
        cursors.add(new Cursor(least.rest));
      }
    }
  }

  @Override
  public void close() {
    try {
      for (Closeable reader : readers) {
        reader.close();
      }
      for (Run run : runs) {
        Files.deleteIfExists(run.file());
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private void spill() {
    pending.sort(ORDER);
    try {
      Path file = Files.createTempFile("betastream-sort", ".bin");
      file.toFile().deleteOnExit();
      runs.add(new Run(file, pending.size()));
      try (var out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
        for (Entry entry : pending) {
          out.writeLong(entry.key());
          out.writeLong(entry.row().line());
          out.writeInt(entry.row().bytes().length);
          out.write(entry.row().bytes());
          out.writeUTF(entry.row().fault());
        }
      }
    } catch (IOException e) {
      throw failure(e);
    }
    pending.clear();
    pendingBytes = 0;
  }

  private Iterator<Entry> entriesOf(Run run) {
    try {
      var in = new DataInputStream(new BufferedInputStream(Files.newInputStream(run.file())));
      readers.add(in);
      return IntStream.range(0, run.rows()).mapToObj(i -> read(in)).iterator();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static Entry read(DataInputStream in) {
    try {
      return new Entry(
          in.readLong(), new FileRow.Raw(in.readLong(), in.readNBytes(in.readInt()), in.readUTF()));
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static UncheckedIOException failure(IOException cause) {
    return new UncheckedIOException(
        "sorting the file needs room in the temporary folder: " + cause.getMessage(), cause);
  }

  private static final class Cursor {
    final Entry head;
    final Iterator<Entry> rest;

    Cursor(Iterator<Entry> entries) {
      head = entries.next();
      rest = entries;
    }
  }
}
