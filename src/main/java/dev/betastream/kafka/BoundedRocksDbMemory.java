package dev.betastream.kafka;

import java.util.Map;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.DataBlockIndexType;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.WriteBufferManager;

/**
 * Makes every RocksDB store in the process share one cache, which its write buffers count against.
 */
public final class BoundedRocksDbMemory implements RocksDBConfigSetter {
  private static final long TOTAL_BYTES = Long.getLong("betastream.rocksdb.megabytes", 256) << 20;

  @Override
  public void setConfig(String store, Options options, Map<String, Object> settings) {
    BlockBasedTableConfig table = (BlockBasedTableConfig) options.tableFormatConfig();
    table
        .setBlockCache(Shared.CACHE)
        .setCacheIndexAndFilterBlocks(true)
        .setPinTopLevelIndexAndFilter(true)
        .setDataBlockIndexType(DataBlockIndexType.kDataBlockBinaryAndHash);
    // Nearly every read is of one key, which a filter and a hash find sooner than a search does.
    options.setMemtablePrefixBloomSizeRatio(0.02).setMemtableWholeKeyFiltering(true);
    options.setTableFormatConfig(table);
    options.setWriteBufferManager(Shared.WRITES);
  }

  @Override
  public void close(String store, Options options) {
    // What is shared lasts as long as the process.
  }

  /** Made on first use, by when Kafka Streams has loaded RocksDB's native library. */
  private static final class Shared {
    static final LRUCache CACHE = new LRUCache(TOTAL_BYTES, -1, false, 0.1);
    static final WriteBufferManager WRITES = new WriteBufferManager(TOTAL_BYTES / 2, CACHE);
  }
}
