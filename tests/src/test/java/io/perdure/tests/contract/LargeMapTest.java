package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.ResultForm;
import io.perdure.store.DurableLongMap;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.tests.support.Subject;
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

  /** The file is largest for its keys just after it has grown, which is seen within 100 keys. */
  @Test
  void aHashMapTakesAtMost48BytesAKeyAsItGrowsAndOpensWithoutReadingThem() throws IOException {
    Store store = pools.create(TempPools.FAST);
    Path pool = pools.path(store);
    DurableLongMap map = Subject.HASH.openLongMap(store);
    // Its leaves split at about the same time, so the worst point comes once in each doubling.
    long entries = 2 * ENTRIES;
    for (long key = 0; key < entries; key++) {
      map.put(key, key);
      if (key >= 1_000_000 && key % 100 == 0) {
        assertThat(Files.size(pool)).as("with %d keys", key).isLessThanOrEqualTo(48 * key);
      }
    }
    store.close();
    assertOpensWithoutReading(pool, Subject.HASH, entries);
  }

  @Test
  void anOrderedMapTakesAtMost32BytesARisingKey() throws IOException {
    Path pool = load(Subject.ORDERED, TempPools.FAST, ENTRIES, i -> i);
    assertThat(Files.size(pool)).isLessThanOrEqualTo(32 * ENTRIES);
    assertOpensWithoutReading(pool, Subject.ORDERED, ENTRIES);
  }

  @Test
  void anOldHashMapTakesAtMost100BytesAnEntryAndOpensWithoutReadingThem() throws IOException {
    Path pool = load(Subject.OLD_HASH, TempPools.FAST, ENTRIES, i -> i);
    assertThat(Files.size(pool)).isLessThanOrEqualTo(100 * ENTRIES);
    assertOpensWithoutReading(pool, Subject.OLD_HASH, ENTRIES);
  }

  @Test
  void anOldOrderedMapTakesAtMost100BytesAnEntry() throws IOException {
    Path pool = load(Subject.OLD_ORDERED, TempPools.FAST, ENTRIES, i -> i);
    assertThat(Files.size(pool)).isLessThanOrEqualTo(100 * ENTRIES);
    assertEquals(ENTRIES, Subject.OLD_ORDERED.open(pools.open(pool)).size());
  }

  @ParameterizedTest
  @MethodSource("keyPatterns")
  void noPatternOfKeysLengthensALookup(LongUnaryOperator keys) {
    // A bucket, the entry, and the others that share the bucket.
    assertLinesOfALookup(Subject.OLD_HASH, keys, 3);
    assertLinesOfALookup(Subject.OLD_ORDERED, keys, 3);
    // The root word, two branches, and a line or two of the leaf. A hash tells where to look in a
    // branch, and the ordered map halves it.
    assertLinesOfALookup(Subject.HASH, keys, 7);
    assertLinesOfALookup(Subject.ORDERED, keys, 12);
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

  private void assertLinesOfALookup(Subject subject, LongUnaryOperator keys, double most) {
    int entries = 30_000;
    Path pool = load(subject, TempPools.FAST.fixedSize(4 << 20), entries, keys);
    try (Meter meter = Meter.ofReads(pool)) {
      LongMap map = (LongMap) meter.engine.findOrCreate(subject.name(), subject.type());
      meter.takeLinesRead();
      long lines = 0;
      for (long i = 0; i < entries; i += 10) {
        assertEquals(i, get(map, keys.applyAsLong(i)));
        lines += meter.takeLinesRead();
      }
      assertThat(lines * 10.0 / entries).as("lines in %s", subject).isBetween(1.0, most);
    }
  }

  private static void assertOpensWithoutReading(Path pool, Subject subject, long entries) {
    try (Meter meter = Meter.ofReads(pool)) {
      LongMap map = (LongMap) meter.engine.findOrCreate(subject.name(), subject.type());
      assertTrue(meter.engine.pool().image().isClean());
      assertEquals(entries, map.size());
      assertEquals(entries / 2, get(map, entries / 2));
      // The catalog, and the allocation bitmaps: a line for 512 lines of the pool.
      assertThat(meter.takeLinesRead()).isBetween(1, (int) (entries / 200));
    }
  }

  /** Returns a closed pool in which the key for each number has that number as its value. */
  private Path load(Subject subject, StoreOptions options, long entries, LongUnaryOperator keys) {
    Store store = pools.create(options);
    DurableLongMap map = subject.openLongMap(store);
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
