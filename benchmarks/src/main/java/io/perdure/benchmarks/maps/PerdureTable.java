package io.perdure.benchmarks.maps;

import io.perdure.Durability;
import io.perdure.store.DurableLongMap;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.nio.file.Path;
import java.util.function.BiFunction;

/** One of Perdure's maps, in a pool that grows by itself. */
final class PerdureTable implements LongTable, LongTable.Client {
  private final Store store;
  private final DurableLongMap map;

  PerdureTable(Path file, Durability durability, BiFunction<Store, String, DurableLongMap> kind) {
    this.store = Store.create(file, StoreOptions.defaults().durability(durability));
    this.map = kind.apply(store, "map");
  }

  @Override
  public Client client() {
    return this;
  }

  @Override
  public void fill(long[] keys) {
    if (store.durability() != Durability.PROCESS) {
      map.putAll(keys, keys);
    } else {
      // A batch may be sorted first, which would lay the nodes out better than use ever does.
      LongTable.super.fill(keys);
    }
  }

  @Override
  public long get(long key) {
    return map.getOrDefault(key, ABSENT);
  }

  @Override
  public boolean insert(long key) {
    return map.putIfAbsent(key, key);
  }

  @Override
  public boolean remove(long key) {
    return map.remove(key);
  }

  @Override
  public void put(long key, long value) {
    map.put(key, value);
  }

  @Override
  public void putAtomically(long[] keys, long value) {
    store.transact(
        tx -> {
          for (long key : keys) {
            tx.put(map, key, value);
          }
        });
  }

  @Override
  public long size() {
    return map.size();
  }

  @Override
  public void close() {
    store.close();
  }
}
