package io.perdure.benchmarks.maps;

import java.nio.file.Path;
import java.util.concurrent.ConcurrentMap;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.type.LongDataType;

/** A peer that is used as a {@code ConcurrentMap}. */
final class BoxedTable implements LongTable, LongTable.Client {
  private static final int CACHE_MEGABYTES = 512;

  private final ConcurrentMap<Long, Long> map;
  private final Runnable closer;

  BoxedTable(ConcurrentMap<Long, Long> map, Runnable closer) {
    this.map = map;
    this.closer = closer;
  }

  /** H2's MVStore, which commits in the background, with a cache that holds the whole map. */
  static BoxedTable mvStore(Path file) {
    MVStore store =
        new MVStore.Builder().fileName(file.toString()).cacheSize(CACHE_MEGABYTES).open();
    MVMap.Builder<Long, Long> longs =
        new MVMap.Builder<Long, Long>()
            .keyType(LongDataType.INSTANCE)
            .valueType(LongDataType.INSTANCE);
    return new BoxedTable(store.openMap("map", longs), store::closeImmediately);
  }

  @Override
  public Client client() {
    return this;
  }

  @Override
  public long get(long key) {
    Long value = map.get(key);
    return value == null ? ABSENT : value;
  }

  @Override
  public boolean insert(long key) {
    Long boxed = key;
    return map.putIfAbsent(boxed, boxed) == null;
  }

  @Override
  public boolean remove(long key) {
    return map.remove(key) != null;
  }

  @Override
  public long size() {
    return map.size();
  }

  @Override
  public void close() {
    closer.run();
  }
}
