package io.perdure.benchmarks.maps;

import io.perdure.Durability;
import io.perdure.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;

/** The maps that are compared. {@code SORTED} and {@code LMDB_TEXT} store {@link TextKeys}. */
public enum Contender {
  HASH("Perdure hash map"),
  HASH_SYNC("Perdure hash map"),
  HASH_BUFFERED("Perdure hash map"),
  ORDERED("Perdure ordered map"),
  SORTED("Perdure sorted map"),
  CHRONICLE("Chronicle Map"),
  LMDB("LMDB"),
  LMDB_TEXT("LMDB"),
  LMDB_SYNC("LMDB"),
  LMDB_SYNC_WRITE_MAP("LMDB with a write map"),
  ROCKSDB("RocksDB, its log not synced"),
  ROCKSDB_SYNC("RocksDB, syncing its log"),
  MVSTORE("MVStore"),
  HEAP_HASH("ConcurrentHashMap"),
  HEAP_ORDERED("ConcurrentSkipListMap");

  private final String title;

  Contender(String title) {
    this.title = title;
  }

  public String title() {
    return title;
  }

  /**
   * Makes an empty map in a new file.
   *
   * @param keys about how many it will hold, for the maps that cannot grow
   */
  public LongTable create(Path file, int keys) throws IOException {
    return switch (this) {
      case HASH -> new PerdureTable(file, Durability.PROCESS, Store::hashMap);
      case HASH_SYNC -> new PerdureTable(file, Durability.SYNC, Store::hashMap);
      case HASH_BUFFERED -> new PerdureTable(file, Durability.BUFFERED, Store::hashMap);
      case ORDERED -> new PerdureTable(file, Durability.PROCESS, Store::orderedMap);
      case SORTED -> new PerdureTextTable(file);
      case CHRONICLE -> new ChronicleTable(file, keys);
      case LMDB -> new LmdbTable(file, keys, /* sync= */ false, /* writeMap= */ true);
      case LMDB_TEXT -> LmdbTable.withTextKeys(file, keys);
      case LMDB_SYNC -> new LmdbTable(file, keys, /* sync= */ true, /* writeMap= */ false);
      case LMDB_SYNC_WRITE_MAP -> new LmdbTable(file, keys, /* sync= */ true, /* writeMap= */ true);
      case ROCKSDB -> new RocksTable(file, /* sync= */ false);
      case ROCKSDB_SYNC -> new RocksTable(file, /* sync= */ true);
      case MVSTORE -> BoxedTable.mvStore(file);
      case HEAP_HASH -> new BoxedTable(new ConcurrentHashMap<>(), () -> {});
      case HEAP_ORDERED -> new BoxedTable(new ConcurrentSkipListMap<>(), () -> {});
    };
  }
}
