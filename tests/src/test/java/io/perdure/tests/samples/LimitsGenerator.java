package io.perdure.tests.samples;

import io.perdure.Durability;
import io.perdure.PoolFullException;
import io.perdure.lists.Algorithm;
import io.perdure.store.Codec;
import io.perdure.store.DurableLongMap;
import io.perdure.store.DurableLongSet;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.zip.GZIPOutputStream;

/**
 * Wrote the samples that are full and the one that can grow. Release 1.0 made them, so this file
 * uses nothing but the API of that release, and is run as a source file on its jars.
 *
 * <pre>
 * java -cp 'RELEASE/lib/*' LimitsGenerator.java tests/src/test/resources/samples/format-1
 * </pre>
 *
 * <p>The structures are those of {@link #NAMES}. Each has the keys from 0 up, and the map "sizes"
 * says how many. The value of a key is its complement, or in the byte map {@link #value}.
 */
final class LimitsGenerator {
  static final List<String> NAMES = List.of("hash", "ordered", "list", "bytes");

  private static final int FIRST_KEYS = 100;

  private LimitsGenerator() {}

  /** Takes the folder to write to. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    Path pool = folder.resolve("unfinished.pool");
    // Only a pool that was in use in this mode opens under a later boot.
    StoreOptions options = StoreOptions.defaults().durability(Durability.SYNC);
    for (String allocator : List.of("trace", "bitmap", "active")) {
      try (Store store = Store.create(pool, options.allocator(allocator).fixedSize(1 << 20))) {
        fill(store, Long.MAX_VALUE);
        // The file of an open pool is what the death of the process leaves.
        pack(pool, folder.resolve(allocator + "-full-crashed.pool.gz"));
      }
      pack(pool, folder.resolve(allocator + "-full-clean.pool.gz"));
      Files.delete(pool);
    }
    try (Store store = Store.create(pool, options)) {
      fill(store, FIRST_KEYS);
      pack(pool, folder.resolve("growing-crashed.pool.gz"));
    }
    Files.delete(pool);
  }

  /** Long values fill the pool with few keys, and so keep the samples small. */
  static String value(long key) {
    return "value " + key + ".".repeat(key % 4 == 0 ? 0 : 3000);
  }

  private static void fill(Store store, long most) {
    DurableLongMap hash = store.hashMap("hash");
    DurableLongMap ordered = store.orderedMap("ordered");
    DurableLongSet list = store.list("list", Algorithm.PD);
    Map<String, String> bytes = store.map("bytes", Codec.string(), Codec.string());
    List<LongConsumer> adds =
        List.of(
            key -> hash.put(key, ~key),
            key -> ordered.put(key, ~key),
            key -> list.add(key, ~key),
            key -> bytes.put("key " + key, value(key)));
    DurableLongMap sizes = store.orderedMap("sizes");
    for (int index = 0; index < adds.size(); index++) {
      sizes.put(index, 0);
    }
    for (long limit : List.of((long) FIRST_KEYS, most)) {
      for (int index = adds.size() - 1; index >= 0; index--) {
        sizes.put(index, addUpTo(adds.get(index), sizes.get(index), limit));
      }
    }
  }

  /** Returns the first key that it has not added. */
  private static long addUpTo(LongConsumer add, long first, long limit) {
    for (long key = first; key < limit; key++) {
      try {
        add.accept(key);
      } catch (PoolFullException full) {
        return key;
      }
    }
    return limit;
  }

  private static void pack(Path pool, Path file) throws IOException {
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      Files.copy(pool, out);
    }
  }
}
