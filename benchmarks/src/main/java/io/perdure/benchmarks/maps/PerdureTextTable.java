package io.perdure.benchmarks.maps;

import io.perdure.Durability;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.store.ValueReader;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Map;

/** Perdure's sorted map with {@link TextKeys}. Each thread reads into an array that it reuses. */
final class PerdureTextTable implements LongTable {
  private final Store store;
  private final Map<byte[], byte[]> map;
  private final ValueReader reader;

  PerdureTextTable(Path file) {
    this.store = Store.create(file, StoreOptions.defaults().durability(Durability.PROCESS));
    this.map = store.sortedMap("map", Codec.bytes(), Codec.bytes());
    this.reader = store.valueReader("map");
  }

  @Override
  public Client client() {
    return new Reused();
  }

  @Override
  public long size() {
    return map.size();
  }

  @Override
  public void close() {
    store.close();
  }

  private final class Reused implements Client {
    private final TextKeys texts = new TextKeys();
    private final ByteBuffer value = ByteBuffer.allocate(Long.BYTES);

    @Override
    public long get(long key) {
      return reader.read(texts.of(key), value.array(), 0) < 0 ? ABSENT : value.getLong(0);
    }

    @Override
    public boolean insert(long key) {
      return map.putIfAbsent(texts.of(key), value.putLong(0, key).array()) == null;
    }

    @Override
    public boolean remove(long key) {
      return map.keySet().remove(texts.of(key));
    }
  }
}
