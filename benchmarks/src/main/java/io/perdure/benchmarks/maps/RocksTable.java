package io.perdure.benchmarks.maps;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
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
 *   <li>Keys are big-endian, for the native comparator. Each thread reuses two direct buffers and
 *       one {@code WriteBatch}.
 * </ul>
 *
 * <p>It has no conditional write outside transactions, so an insert or a remove looks the key up
 * under a striped lock, and writes only if that changes something. A put is one blind write.
 */
final class RocksTable implements LongTable {
  static final int CACHE_MEGABYTES = 1024;
  static final int STRIPES = 1024;

  /** Under a page of the log. Larger writes leave it in large folios, which slow small syncs. */
  private static final int BATCH_BYTES = 3200;

  private final Options options = basicOptions().optimizeForPointLookup(CACHE_MEGABYTES);
  private final ReadOptions reading = new ReadOptions();
  private final WriteOptions writing = new WriteOptions();
  private final Object[] locks = Stream.generate(Object::new).limit(STRIPES).toArray();
  private final ColumnFamilyOptions familyOptions = new ColumnFamilyOptions(options);
  private final List<ColumnFamilyHandle> families = new ArrayList<>();
  private final RowFormat format;
  private final RocksDB db;

  /** Takes the number of column families: one for all keys, or one for each of their parts. */
  RocksTable(Path folder, RowFormat format, int familyCount, boolean sync) {
    this.format = format;
    writing.setSync(sync);
    try {
      this.db = RocksDB.open(options, folder.toString());
      families.add(db.getDefaultColumnFamily());
      while (families.size() < familyCount) {
        byte[] name = ("family " + families.size()).getBytes(StandardCharsets.UTF_8);
        families.add(db.createColumnFamily(new ColumnFamilyDescriptor(name, familyOptions)));
      }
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
      for (ColumnFamilyHandle family : families) {
        db.compactRange(family);
      }
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public long size() {
    long size = 0;
    for (ColumnFamilyHandle family : families) {
      try (RocksIterator entries = db.newIterator(family, reading)) {
        for (entries.seekToFirst(); entries.isValid(); entries.next()) {
          size++;
        }
      }
    }
    return size;
  }

  /** Flushes first, so that the bytes written include what the memtable would cost later. */
  @Override
  public void close() {
    try (options;
        familyOptions;
        reading;
        writing;
        db) {
      flush();
    } catch (RocksDBException e) {
      throw new IllegalStateException(e);
    }
  }

  private void writeBatches(long[] keys) throws RocksDBException {
    RowFormat.Encoder rows = format.new Encoder(/* direct= */ true);
    int rowsInBatch = BATCH_BYTES / (format.keyBytes + format.valueBytes);
    try (WriteOptions unsynced = new WriteOptions();
        WriteBatch batch = new WriteBatch()) {
      for (int i = 0; i < keys.length; i++) {
        batch.put(family(keys[i]), rows.key(keys[i]), rows.value(keys[i]));
        if ((i + 1) % rowsInBatch == 0 || i + 1 == keys.length) {
          db.write(unsynced, batch);
          batch.clear();
        }
      }
    }
  }

  private void flush() throws RocksDBException {
    try (FlushOptions waiting = new FlushOptions().setWaitForFlush(true)) {
      db.flush(waiting, families);
    }
  }

  private ColumnFamilyHandle family(long key) {
    return families.get(families.size() == 1 ? 0 : LongTable.part(key));
  }

  private final class Reused implements Client {
    private final RowFormat.Encoder rows = format.new Encoder(/* direct= */ true);
    private final WriteBatch batch = new WriteBatch();

    @Override
    public long get(long key) {
      try {
        ByteBuffer value = rows.value(ABSENT);
        int length = db.get(family(key), reading, rows.key(key), value);
        return length == RocksDB.NOT_FOUND ? ABSENT : value.getLong(0);
      } catch (RocksDBException e) {
        throw new IllegalStateException(e);
      }
    }

    @Override
    public void put(long key, long value) {
      try {
        db.put(family(key), writing, rows.key(key), rows.value(value));
      } catch (RocksDBException e) {
        throw new IllegalStateException(e);
      }
    }

    @Override
    public void putAtomically(long[] keys, long value) {
      try {
        batch.clear();
        for (long key : keys) {
          batch.put(family(key), rows.key(key), rows.value(value));
        }
        db.write(writing, batch);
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
          db.delete(family(key), writing, rows.key(key));
        } catch (RocksDBException e) {
          throw new IllegalStateException(e);
        }
        return true;
      }
    }
  }
}
