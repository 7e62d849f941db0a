package io.perdure.benchmarks.maps;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.rocksdb.CompressionType;
import org.rocksdb.FlushOptions;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * RocksDB with its log on, set up as its documentation advises for lookups of single keys.
 *
 * <ul>
 *   <li>Its preset for point lookups gives Bloom filters on the files and the memtable, a hash
 *       index in each block, and a block cache, which here holds all the data.
 *   <li>LZ4, six background jobs and files that are written out by the MiB are from its basic
 *       tuning. That also suggests larger blocks, and keeping indexes in the block cache. Those are
 *       left out, since they save memory at the expense of lookups.
 *   <li>Log files are recycled, so that a sync need not commit the file system's journal.
 *   <li>Keys are big-endian, for the native comparator. Each thread reuses two direct buffers.
 * </ul>
 *
 * <p>It has no conditional write outside transactions, so an insert or a remove looks the key up
 * under a striped lock, and writes only if that changes something. A put is one blind write.
 */
final class RocksTable implements LongTable {
  static final int CACHE_MEGABYTES = 1024;
  static final int STRIPES = 1024;

  /** Under a page of the log. Larger writes leave it in large folios, which slow small syncs. */
  private static final int BATCH = 200;

  private final Options options = basicOptions().optimizeForPointLookup(CACHE_MEGABYTES);
  private final ReadOptions reading = new ReadOptions();
  private final WriteOptions writing = new WriteOptions();
  private final Object[] locks = Stream.generate(Object::new).limit(STRIPES).toArray();
  private final RocksDB db;

  RocksTable(Path folder, boolean sync) {
    writing.setSync(sync);
    try {
      this.db = RocksDB.open(options, folder.toString());
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The options that do not depend on how it is read. */
  static Options basicOptions() {
    return new Options()
        .setCreateIfMissing(true)
        .setCompressionType(CompressionType.LZ4_COMPRESSION)
        .setMaxBackgroundJobs(6)
        .setBytesPerSync(1 << 20)
        .setRecycleLogFileNum(4);
  }

  @Override
  public Client client() {
    return new Reused();
  }

  /** Writes the keys twice, since only the third log can be a recycled one, and compacts them. */
  @Override
  public void fill(long[] keys) {
    long[] sorted = Arrays.stream(keys).sorted().toArray();
    try {
      for (int pass = 0; pass < 2; pass++) {
        writeBatches(sorted);
        flush();
      }
      db.compactRange();
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public long size() {
    long size = 0;
    try (RocksIterator entries = db.newIterator(reading)) {
      for (entries.seekToFirst(); entries.isValid(); entries.next()) {
        size++;
      }
    }
    return size;
  }

  /** Flushes first, so that the bytes written include what the memtable would cost later. */
  @Override
  public void close() {
    try (options;
        reading;
        writing;
        db) {
      flush();
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  private void writeBatches(long[] keys) throws RocksDBException {
    ByteBuffer buffer = ByteBuffer.allocate(Long.BYTES);
    try (WriteOptions unsynced = new WriteOptions();
        WriteBatch batch = new WriteBatch()) {
      for (int i = 0; i < keys.length; i++) {
        byte[] key = buffer.putLong(0, keys[i]).array();
        batch.put(key, key);
        if ((i + 1) % BATCH == 0 || i + 1 == keys.length) {
          db.write(unsynced, batch);
          batch.clear();
        }
      }
    }
  }

  private void flush() throws RocksDBException {
    try (FlushOptions waiting = new FlushOptions().setWaitForFlush(true)) {
      db.flush(waiting);
    }
  }

  private final class Reused implements Client {
    private final ByteBuffer keyBuffer = ByteBuffer.allocateDirect(Long.BYTES);
    private final ByteBuffer valueBuffer = ByteBuffer.allocateDirect(Long.BYTES);

    @Override
    public long get(long key) {
      try {
        int length = db.get(reading, keyBuffer.clear().putLong(0, key), valueBuffer.clear());
        return length == RocksDB.NOT_FOUND ? ABSENT : valueBuffer.getLong(0);
      } catch (RocksDBException e) {
        throw new IllegalStateException(e);
      }
    }

    @Override
    public void put(long key, long value) {
      try {
        db.put(writing, keyBuffer.clear().putLong(0, key), valueBuffer.clear().putLong(0, value));
      } catch (RocksDBException e) {
        throw new IllegalStateException(e);
      }
    }

    @Override
    public boolean insert(long key) {
      synchronized (locks[Math.floorMod(key, STRIPES)]) {
        if (get(key) != ABSENT) {
          return false;
        }
        put(key, key);
        return true;
      }
    }

    @Override
    public boolean remove(long key) {
      synchronized (locks[Math.floorMod(key, STRIPES)]) {
        if (get(key) == ABSENT) {
          return false;
        }
        try {
          db.delete(writing, keyBuffer.clear().putLong(0, key));
        } catch (RocksDBException e) {
          throw new IllegalStateException(e);
        }
        return true;
      }
    }
  }
}
