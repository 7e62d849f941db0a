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
  THREE_MAPS_SYNC("Perdure byte maps"),
  THREE_MAPS_BUFFERED("Perdure byte maps"),
  CHRONICLE("Chronicle Map"),
  LMDB("LMDB"),
  LMDB_TEXT("LMDB"),
  LMDB_SYNC("LMDB"),
  LMDB_SYNC_WRITE_MAP("LMDB with a write map"),
  ROCKSDB("RocksDB, its log not synced"),
  ROCKSDB_SYNC("RocksDB, syncing its log"),
  ROCKSDB_FAMILIES("RocksDB with column families, its log not synced"),
  ROCKSDB_FAMILIES_SYNC("RocksDB with column families, syncing its log"),
  ROCKSDB_PREFIXES("RocksDB with key prefixes, its log not synced"),
  ROCKSDB_PREFIXES_SYNC("RocksDB with key prefixes, syncing its log"),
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
      case THREE_MAPS_SYNC -> new PerdureThreeMaps(file, Durability.SYNC);
      case THREE_MAPS_BUFFERED -> new PerdureThreeMaps(file, Durability.BUFFERED);
      case CHRONICLE -> new ChronicleTable(file, keys);
      case LMDB -> new LmdbTable(file, keys, /* sync= */ false, /* writeMap= */ true);
      case LMDB_TEXT -> LmdbTable.withTextKeys(file, keys);
      case LMDB_SYNC -> new LmdbTable(file, keys, /* sync= */ true, /* writeMap= */ false);
      case LMDB_SYNC_WRITE_MAP -> new LmdbTable(file, keys, /* sync= */ true, /* writeMap= */ true);
      case ROCKSDB, ROCKSDB_SYNC -> new RocksTable(file, RowFormat.LONGS, 1, this == ROCKSDB_SYNC);
      case ROCKSDB_FAMILIES, ROCKSDB_FAMILIES_SYNC ->
          new RocksTable(file, RowFormat.TEXT, LongTable.PARTS, this == ROCKSDB_FAMILIES_SYNC);
      case ROCKSDB_PREFIXES, ROCKSDB_PREFIXES_SYNC ->
          new RocksTable(file, RowFormat.TEXT, 1, this == ROCKSDB_PREFIXES_SYNC);
      case MVSTORE -> BoxedTable.mvStore(file);
      case HEAP_HASH -> new BoxedTable(new ConcurrentHashMap<>(), () -> {});
      case HEAP_ORDERED -> new BoxedTable(new ConcurrentSkipListMap<>(), () -> {});
    };
  }
}
