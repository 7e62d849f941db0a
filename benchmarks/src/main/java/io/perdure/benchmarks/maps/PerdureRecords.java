package io.perdure.benchmarks.maps;

import io.perdure.Durability;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.nio.file.Path;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Perdure's byte map in {@code process} mode. It stays open until the JVM ends. */
public final class PerdureRecords implements RecordTable {
  private final ConcurrentMap<String, byte[]> map;

  public PerdureRecords(Path file) {
    Store store = Store.create(file, StoreOptions.defaults().durability(Durability.PROCESS));
    this.map = store.map("records", Codec.string(), Codec.bytes());
  }

  @Override
  public byte @Nullable [] read(String key, byte[] spare) {
    return map.get(key);
  }

  @Override
  public boolean update(String key, byte[] spare, Consumer<byte[]> change) {
    byte[] changed =
        map.computeIfPresent(
            key,
            (_, record) -> {
              change.accept(record);
              return record;
            });
    return changed != null;
  }

  @Override
  public void insert(String key, byte[] record) {
    map.put(key, record);
  }
}
