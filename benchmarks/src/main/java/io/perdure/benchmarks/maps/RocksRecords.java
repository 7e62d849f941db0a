package io.perdure.benchmarks.maps;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.DataBlockIndexType;
import org.rocksdb.HyperClockCache;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WriteOptions;

/**
 * RocksDB with its log on but not synced, set up for both lookups and scans. To the basic options
 * of {@link RocksTable} it adds a block cache of the same size, Bloom filters on the files and the
 * memtable, and a hash index in each block beside the sorted one. It reads records into the
 * caller's array, and stays open until the JVM ends.
 */
final class RocksRecords implements RecordTable {
  private final Options options = options();
  private final ReadOptions reading = new ReadOptions();
  private final WriteOptions writing = new WriteOptions();
  private final Object[] locks = Stream.generate(Object::new).limit(RocksTable.STRIPES).toArray();
  private final RocksDB db;

  RocksRecords(Path folder) {
    try {
      this.db = RocksDB.open(options, folder.toString());
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
    // A compaction must not outlive the library's static objects.
    Runtime.getRuntime().addShutdownHook(new Thread(() -> db.cancelAllBackgroundWork(true)));
  }

  @Override
  public byte @Nullable [] read(String key, byte[] spare) {
    try {
      return db.get(reading, bytes(key), spare) == RocksDB.NOT_FOUND ? null : spare;
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public boolean update(String key, byte[] spare, Consumer<byte[]> change) {
    synchronized (locks[Math.floorMod(key.hashCode(), locks.length)]) {
      if (read(key, spare) == null) {
        return false;
      }
      change.accept(spare);
      insert(key, spare);
      return true;
    }
  }

  @Override
  public void insert(String key, byte[] record) {
    try {
      db.put(writing, bytes(key), record);
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void scan(String from, int count, Consumer<byte[]> taker) {
    try (RocksIterator records = db.newIterator(reading)) {
      records.seek(bytes(from));
      for (int left = count; left > 0 && records.isValid(); left--) {
        taker.accept(records.value());
        if (left > 1) {
          records.next();
        }
      }
      records.status();
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Compacting flushes the memtable first, and leaves one level to read. */
  @Override
  public void finishLoading() {
    try {
      db.compactRange();
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Options options() {
    // This loads the native library, which the cache and the filter need.
    Options basic = RocksTable.basicOptions();
    long cacheBytes = (long) RocksTable.CACHE_MEGABYTES << 20;
    return basic
        .setMemtablePrefixBloomSizeRatio(0.02)
        .setMemtableWholeKeyFiltering(true)
        .setTableFormatConfig(
            new BlockBasedTableConfig()
                // It chooses the size of its table and the number of its shards by itself.
                .setBlockCache(new HyperClockCache(cacheBytes, 0, -1, false))
                .setFilterPolicy(new BloomFilter(10))
                .setDataBlockIndexType(DataBlockIndexType.kDataBlockBinaryAndHash));
  }

  private static byte[] bytes(String key) {
    return key.getBytes(StandardCharsets.UTF_8);
  }
}
