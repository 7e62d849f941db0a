package io.perdure.benchmarks.maps;

import io.perdure.Durability;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.IntStream;

/** Perdure's byte maps with {@link RowFormat#TEXT}, one for each part of the keys. */
final class PerdureThreeMaps implements LongTable {
  private final Store store;
  private final List<ConcurrentMap<byte[], byte[]>> maps;

  PerdureThreeMaps(Path file, Durability durability) {
    Store created = Store.create(file, StoreOptions.defaults().durability(durability));
    this.store = created;
    this.maps =
        IntStream.range(0, PARTS)
            .mapToObj(part -> created.map("map " + part, Codec.bytes(), Codec.bytes()))
            .toList();
  }

  @Override
  public Client client() {
    return new Reused();
  }

  /** Fills each map with one batch, since single puts would each wait for the disk. */
  @Override
  @SuppressWarnings("ArrayAsKeyOfSetOrMap") // The batch is only walked.
  public void fill(long[] keys) {
    Reused rows = new Reused();
    for (int part = 0; part < PARTS; part++) {
      Map<byte[], byte[]> batch = new HashMap<>();
      for (long key : keys) {
        if (LongTable.part(key) == part) {
          batch.put(rows.key(key).clone(), rows.value(key).clone());
        }
      }
      maps.get(part).putAll(batch);
    }
  }

  @Override
  public long size() {
    return maps.stream().mapToLong(Map::size).sum();
  }

  @Override
  public void close() {
    store.close();
  }

  private ConcurrentMap<byte[], byte[]> map(long key) {
    return maps.get(LongTable.part(key));
  }

  private final class Reused implements Client {
    private final RowFormat.Encoder encoder = RowFormat.TEXT.new Encoder(/* direct= */ false);

    @Override
    public long get(long key) {
      byte[] value = map(key).get(key(key));
      return value == null ? ABSENT : ByteBuffer.wrap(value).getLong();
    }

    @Override
    public boolean insert(long key) {
      return map(key).putIfAbsent(key(key), value(key)) == null;
    }

    @Override
    public boolean remove(long key) {
      return map(key).keySet().remove(key(key));
    }

    @Override
    public void putAtomically(long[] keys, long value) {
      store.transact(
          tx -> {
            for (long key : keys) {
              tx.put(map(key), key(key), value(value));
            }
          });
    }

    private byte[] key(long number) {
      return encoder.key(number).array();
    }

    private byte[] value(long number) {
      return encoder.value(number).array();
    }
  }
}
