package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.ResultForm;
import io.perdure.engine.type.Family;
import io.perdure.engine.type.StructureType;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.store.DurableLongMap;
import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The space and the reads of large maps, by counting. {@code -Dperdure.entries=10000000} runs the
 * tests of space at ten times their size.
 */
class LargeMapTest {
  private static final long ENTRIES = Long.getLong("perdure.entries", 1_000_000);

  @AutoClose private final TempPools pools = new TempPools();

  static List<Arguments> keyPatterns() {
    return List.of(
        pattern("sequential", i -> i),
        pattern("falling", i -> -i),
        pattern("stride of 4096", i -> i << 12),
        pattern("stride of 2^32", i -> i << 32),
        pattern("highest bits alone", Long::reverse),
        pattern("equal Long.hashCode", i -> i << 32 | i),
        pattern("stride of the golden ratio", i -> i * 0x9e3779b97f4a7c15L));
  }

  @Test
  void aHashMapTakesAtMost100BytesAnEntryAndOpensWithoutReadingThem() throws IOException {
    Store store = pools.create(TempPools.FAST);
    Path pool = load(store, store.hashMap("map"), ENTRIES, i -> i);
    assertThat(Files.size(pool)).isLessThanOrEqualTo(100 * ENTRIES);

    try (Meter meter = Meter.ofReads(pool)) {
      LongMap map = meter.engine.findOrCreate("map", BlockMapType.HASH);
      assertTrue(meter.engine.pool().image().isClean());
      assertEquals(ENTRIES, map.size());
      assertEquals(ENTRIES / 2, get(map, ENTRIES / 2));
      // The catalog, and the allocation bitmaps: a line for 512 lines of the pool.
      assertThat(meter.takeLinesRead()).isBetween(1, (int) (ENTRIES / 200));
    }
  }

  @Test
  void anOrderedMapTakesAtMost100BytesAnEntry() throws IOException {
    Store store = pools.create(TempPools.FAST);
    Path pool = load(store, store.orderedMap("map"), ENTRIES, i -> i);
    assertThat(Files.size(pool)).isLessThanOrEqualTo(100 * ENTRIES);
    assertEquals(ENTRIES, pools.open(pool).orderedMap("map").size());
  }

  @ParameterizedTest
  @MethodSource("keyPatterns")
  void noPatternOfKeysLengthensALookup(LongUnaryOperator keys) {
    int entries = 30_000;
    for (StructureType<?> type :
        List.<StructureType<?>>of(BlockMapType.HASH, BlockMapType.ORDERED)) {
      Store store = pools.create(4 << 20);
      DurableLongMap loaded =
          type.family() == Family.HASH ? store.hashMap("map") : store.orderedMap("map");
      try (Meter meter = Meter.ofReads(load(store, loaded, entries, keys))) {
        LongMap map = (LongMap) meter.engine.findOrCreate("map", type);
        meter.takeLinesRead();
        long lines = 0;
        for (long i = 0; i < entries; i += 10) {
          assertEquals(i, get(map, keys.applyAsLong(i)));
          lines += meter.takeLinesRead();
        }
        // A bucket, the entry, and the others that share the bucket.
        assertThat(lines * 10.0 / entries)
            .as("lines for a lookup in %s", type.label())
            .isBetween(1.0, 3.0);
      }
    }
  }

  @Test
  void eachHashMapHasASeedOfItsOwn() {
    Store store = pools.create(1 << 20);
    for (long key = 0; key < 100; key++) {
      store.hashMap("one").put(key, key);
      store.hashMap("other").put(key, key);
    }
    List<Long> order = List.copyOf(store.hashMap("one").asMap().keySet());
    assertThat(List.copyOf(store.hashMap("other").asMap().keySet())).isNotEqualTo(order);
    assertEquals(order, List.copyOf(pools.crash(store).hashMap("one").asMap().keySet()));
  }

  private Path load(Store store, DurableLongMap map, long entries, LongUnaryOperator keys) {
    for (long i = 0; i < entries; i++) {
      map.put(keys.applyAsLong(i), i);
    }
    store.close();
    return pools.path(store);
  }

  private static long get(LongMap map, long key) {
    return map.get(key, ResultForm.REQUIRED, 0);
  }

  private static Arguments pattern(String name, LongUnaryOperator keys) {
    return argumentSet(name, keys);
  }
}
