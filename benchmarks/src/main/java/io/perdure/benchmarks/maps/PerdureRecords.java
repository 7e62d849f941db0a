package io.perdure.benchmarks.maps;

import io.perdure.Durability;
import io.perdure.store.Codec;
import io.perdure.store.DurableSortedMap;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.store.ValueReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Perdure's byte map or its sorted map, reading records into the caller's array. It stays open
 * until the JVM ends.
 */
final class PerdureRecords implements RecordTable {
  private static final String NAME = "records";

  private final Store store;
  private final ConcurrentMap<byte[], byte[]> map;
  private final ValueReader reader;

  PerdureRecords(Path file, Durability durability, boolean sorted) {
    this.store = Store.create(file, StoreOptions.defaults().durability(durability));
    this.map =
        sorted
            ? store.sortedMap(NAME, Codec.bytes(), Codec.bytes())
            : store.map(NAME, Codec.bytes(), Codec.bytes());
    this.reader = store.valueReader(NAME);
  }

  @Override
  public byte @Nullable [] read(String key, byte[] spare) {
    return reader.read(bytes(key), spare, 0) < 0 ? null : spare;
  }

  /** A plain put would lose another thread's change of the same record, which the peers do not. */
  @Override
  public boolean update(String key, byte[] spare, Consumer<byte[]> change) {
    byte[] bytes = bytes(key);
    while (reader.read(bytes, spare, 0) >= 0) {
      byte[] changed = spare.clone();
      change.accept(changed);
      if (map.replace(bytes, spare, changed)) {
        return true;
      }
    }
    return false;
  }

  /** The key is new, so there is no old value for {@code put} to read. */
  @Override
  public void insert(String key, byte[] record) {
    map.put(bytes(key), record);
  }

  @Override
  public void scan(String from, int count, Consumer<byte[]> taker) {
    Iterator<byte[]> records =
        ((DurableSortedMap<byte[], byte[]>) map).tailMap(bytes(from)).values().iterator();
    for (int i = 0; i < count && records.hasNext(); i++) {
      taker.accept(records.next());
    }
  }

  @Override
  public void finishLoading() {
    store.sync();
  }

  private static byte[] bytes(String key) {
    return key.getBytes(StandardCharsets.UTF_8);
  }
}
