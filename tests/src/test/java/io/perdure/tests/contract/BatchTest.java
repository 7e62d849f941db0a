package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.google.common.collect.ImmutableSet;
import io.perdure.PoolFullException;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import java.util.AbstractMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.MethodSource;

/** {@code putAll} and {@code clear} of maps and of their views. */
class BatchTest {
  static final List<Subject> NAVIGABLE_TREES = List.of(Subject.ORDERED, Subject.SORTED);

  private static final int ENTRIES = 2000;

  /** Records, new leaves, the root, and a few rounds for slots whose probes pass each other. */
  private static final long FEW = 10;

  @AutoClose private final TempPools pools = new TempPools();
  private final Store store = pools.create(4 << 20);

  @ParameterizedTest
  @MethodSource(Subject.BLOCK_MAPS)
  void aMapAndItsCollectionsTakeAFewPsyncs(Subject subject) {
    Map<Long, Long> map = subject.openPlainMap(store);
    for (Runnable clear :
        List.<Runnable>of(
            map::clear, map.keySet()::clear, map.values()::clear, map.entrySet()::clear)) {
      assertFewPsyncs(() -> map.putAll(entries(ENTRIES, 1)));
      // Most of these replace a value, and the others add a key.
      Map<Long, Long> more = entries(ENTRIES + ENTRIES / 20, 2);
      assertFewPsyncs(() -> map.putAll(more));
      assertEquals(more, map);
      assertFewPsyncs(clear);
      assertEquals(Map.of(), map);
    }
    assertEquals(0, store.statistics().searchPsyncs(), "the batches left entries to persist");
  }

  @ParameterizedTest
  @FieldSource("NAVIGABLE_TREES")
  void aRangeTakesAFewPsyncsAndKeepsWithinItsBounds(Subject subject) {
    NavigableMap<Long, Long> map = subject.openNavigableMap(store);
    Map<Long, Long> outside = Map.of(-1L, 0L, (long) ENTRIES, 0L);
    map.putAll(outside);
    NavigableMap<Long, Long> range = map.subMap(-1L, false, (long) ENTRIES, false);
    for (NavigableMap<Long, Long> view : List.of(range, range.descendingMap())) {
      for (Runnable clear : List.<Runnable>of(view::clear, view.descendingKeySet()::clear)) {
        assertFewPsyncs(() -> view.putAll(entries(ENTRIES, 1)));
        assertEquals(ENTRIES + 2, map.size());
        assertFewPsyncs(clear);
        assertThrows(IllegalArgumentException.class, () -> view.putAll(entries(ENTRIES + 1, 1)));
        assertEquals(outside, map);
      }
    }
    assertEquals(outside, subject.openNavigableMap(pools.crash(store)));
  }

  @ParameterizedTest
  @MethodSource(Subject.MAPS)
  void theLastOfEqualKeysWins(Subject subject) {
    // The first batch makes new leaves, and the second goes into their slots.
    for (long first : List.of(0L, 1000L)) {
      List<Map.Entry<Long, Long>> pairs =
          LongStream.range(0, 900).mapToObj(i -> Map.entry(i % 300, first + i)).toList();
      subject.openPlainMap(store).putAll(mapOf(pairs));
      assertEquals(entries(300, first + 600), subject.openPlainMap(store));
    }
    assertEquals(300, subject.openPlainMap(pools.reopen(store)).size());
  }

  @ParameterizedTest
  @MethodSource(Subject.MAPS)
  void aNullEndsABatchAndKeepsTheEntriesBeforeIt(Subject subject) {
    Map<Long, Long> batch = entries(200, 1);
    batch.put(100L, null);
    assertThrows(NullPointerException.class, () -> subject.openPlainMap(store).putAll(batch));
    assertEquals(entries(100, 1), subject.openPlainMap(pools.crash(store)));
  }

  @ParameterizedTest
  @MethodSource(Subject.BYTE_MAPS)
  void anEntryThatIsRefusedEndsABatchAndKeepsTheEntriesBeforeIt(Subject subject) {
    Function<Store, Map<String, String>> opener =
        opened -> subject.openByteMap(opened, Codec.string(), Codec.string());
    // The codec refuses the first of these keys, and the map the second.
    for (String refused : List.of("\ud83d", "k".repeat(4097))) {
      String value = "before " + refused.length();
      Map<String, String> batch =
          mapOf(List.of(Map.entry("a", value), Map.entry(refused, ""), Map.entry("z", "")));
      assertThrows(IllegalArgumentException.class, () -> opener.apply(store).putAll(batch));
      assertEquals(Map.of("a", value), opener.apply(pools.open(pools.crashCopy(store))));
    }
  }

  @ParameterizedTest
  @MethodSource(Subject.BYTE_MAPS)
  void aBatchOfBytesThatFillsThePoolKeepsItsFirstPartAndCanBeCleared(Subject subject) {
    Store small = pools.create(512 << 10);
    Map<Long, Long> map = subject.openPlainMap(small);
    assertThrows(PoolFullException.class, () -> map.putAll(entries(8000, 1)));
    assertThat(map.size()).isGreaterThan(2000);
    assertEquals(entries(map.size(), 1), subject.openPlainMap(pools.open(pools.crashCopy(small))));
    map.clear();
    assertEquals(subject.emptiedBytes(), pools.reopen(small).statistics().liveBytes());
  }

  private void assertFewPsyncs(Runnable batch) {
    long before = store.statistics().updatePsyncs();
    batch.run();
    assertThat(store.statistics().updatePsyncs() - before).isBetween(1L, FEW);
  }

  /** The keys from 0 up, each with a value that is greater by {@code offset}. */
  private static Map<Long, Long> entries(long count, long offset) {
    Map<Long, Long> entries = new LinkedHashMap<>();
    LongStream.range(0, count).forEach(key -> entries.put(key, key + offset));
    return entries;
  }

  /** A map that gives these entries in their order, even if a key comes twice. */
  private static <T> Map<T, T> mapOf(List<Map.Entry<T, T>> entries) {
    return new AbstractMap<>() {
      @Override
      public Set<Map.Entry<T, T>> entrySet() {
        return ImmutableSet.copyOf(entries);
      }
    };
  }
}
