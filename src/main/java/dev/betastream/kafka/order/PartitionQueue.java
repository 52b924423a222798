package dev.betastream.kafka.order;

import dev.betastream.kafka.store.SeriesStore;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The records from one input partition that wait at a task, in the store. They are read in the
 * order of their offsets, and leave in any order.
 *
 * <p>They are stored in blocks, so that a backlog costs few writes. A second value has a bit for
 * each of a block's records that has left.
 */
final class PartitionQueue {
  private static final String BLOCKS = "q";
  private static final String DONE = "d";
  private static final int BLOCK_BYTES = 8192;

  /** A block takes records for so long, which bounds the error of {@link #oldestRoutedAt}. */
  private static final long BLOCK_MILLIS = 1000;

  private final KeyValueStore<String, byte[]> store;
  private final String name;
  private final Deque<Queued> unread = new ArrayDeque<>();

  /** The blocks that have been read and still hold a record, oldest first. */
  private final Set<Block> open = new LinkedHashSet<>();

  /** The blocks that have changed since the last {@link #flush}. */
  private final Set<Block> changed = new LinkedHashSet<>();

  private long nextToRead;
  private long nextToWrite;

  // The block that takes new records.
  private @Nullable Block tail;
  private ByteArrayOutputStream tailBytes = new ByteArrayOutputStream();
  private boolean isTailStored = true;

  /** A record and its place. */
  record Queued(Arrival arrival, Block block, int index) {}

  static final class Block {
    private final long number;
    private final String key;
    private long routedAt;
    private int records;
    private long done;

    // Which of its two values the store has.
    private boolean isStored;
    private boolean hasStoredBits;

    private Block(String queue, long number) {
      this.number = number;
      key = queue + number;
    }

    private boolean hasLeft() {
      return Long.bitCount(done) == records;
    }
  }

  PartitionQueue(KeyValueStore<String, byte[]> store, TopicPartition source) {
    this.store = store;
    name = source.topic() + ":" + source.partition() + ":";
  }

  /** Finds the queues that a store holds, and gives their number of records. */
  static long restore(
      KeyValueStore<String, byte[]> store,
      Function<TopicPartition, PartitionQueue> queues,
      Consumer<RoutedRecord> stored) {
    AtomicLong records = new AtomicLong();
    SeriesStore.scan(
        store,
        BLOCKS,
        (key, bytes) -> {
          List<Arrival> arrivals = decode(bytes);
          PartitionQueue queue = queues.apply(arrivals.get(0).routed.source());
          long number = Long.parseLong(key.substring(queue.name.length()));
          queue.nextToRead = queue.nextToWrite == 0 ? number : Math.min(queue.nextToRead, number);
          queue.nextToWrite = Math.max(queue.nextToWrite, number + 1);
          records.addAndGet(arrivals.size());
          arrivals.forEach(each -> stored.accept(each.routed));
          return true;
        });
    SeriesStore.scan(
        store,
        DONE,
        (key, bits) -> {
          records.addAndGet(-Long.bitCount(ByteBuffer.wrap(bits).getLong()));
          return true;
        });
    return records.get();
  }

  void append(Arrival arrival) {
    Block block = tail;
    if (block == null
        || block.records == Long.SIZE
        || tailBytes.size() >= BLOCK_BYTES
        || arrival.routedAt - block.routedAt > BLOCK_MILLIS) {
      storeTail();
      boolean isRead = !hasUnread();
      block = new Block(name, nextToWrite++);
      block.routedAt = arrival.routedAt;
      tail = block;
      tailBytes = new ByteArrayOutputStream();
      if (isRead) {
        nextToRead++;
        open.add(block);
      }
    }
    tailBytes.writeBytes(arrival.toBytes());
    isTailStored = false;
    if (block.number < nextToRead) {
      unread.add(new Queued(arrival, block, block.records));
    }
    block.records++;
  }

  boolean hasUnread() {
    while (unread.isEmpty() && nextToRead < nextToWrite) {
      load(nextToRead++);
    }
    return !unread.isEmpty();
  }

  /** The next record, which stays in the queue until it is removed. */
  Queued read() {
    return unread.remove();
  }

  void remove(Queued queued) {
    Block block = queued.block();
    block.done |= 1L << queued.index();
    changed.add(block);
    if (block.hasLeft()) {
      open.remove(block);
      if (block.equals(tail)) {
        tail = null;
        tailBytes = new ByteArrayOutputStream();
      }
    }
  }

  /**
   * Brings the store up to date. A record that has come and left since the last time is never
   * stored.
   */
  void flush() {
    storeTail();
    changed.forEach(this::save);
    changed.clear();
  }

  private void storeTail() {
    if (tail != null && !isTailStored) {
      store.put(BLOCKS + tail.key, tailBytes.toByteArray());
      tail.isStored = true;
    }
    isTailStored = true;
  }

  private void save(Block block) {
    if (!block.hasLeft()) {
      store.put(DONE + block.key, ByteBuffer.allocate(Long.BYTES).putLong(block.done).array());
      block.hasStoredBits = true;
      return;
    }
    if (block.isStored) {
      store.put(BLOCKS + block.key, null);
    }
    if (block.hasStoredBits) {
      store.put(DONE + block.key, null);
    }
  }

  /** No record that waits was routed before this. */
  long oldestRoutedAt() {
    return hasUnread() || !open.isEmpty() ? open.iterator().next().routedAt : Long.MAX_VALUE;
  }

  private void load(long number) {
    Block block = tail != null && tail.number == number ? tail : new Block(name, number);
    byte[] bytes = block.equals(tail) ? tailBytes.toByteArray() : store.get(BLOCKS + block.key);
    if (bytes == null) {
      return;
    }
    byte[] done = block.equals(tail) ? null : store.get(DONE + block.key);
    List<Arrival> arrivals = decode(bytes);
    block.done = done == null ? 0 : ByteBuffer.wrap(done).getLong();
    block.isStored |= !block.equals(tail);
    block.hasStoredBits = done != null;
    block.records = arrivals.size();
    block.routedAt = arrivals.get(0).routedAt;
    open.add(block);
    for (int i = 0; i < arrivals.size(); i++) {
      if ((block.done & (1L << i)) == 0) {
        unread.add(new Queued(arrivals.get(i), block, i));
      }
    }
  }

  private static List<Arrival> decode(byte[] block) {
    List<Arrival> arrivals = new ArrayList<>();
    for (ByteBuffer in = ByteBuffer.wrap(block); in.hasRemaining(); ) {
      arrivals.add(Arrival.read(in));
    }
    return arrivals;
  }
}
