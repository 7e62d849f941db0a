package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.PoolFullException;
import io.perdure.store.Codec;
import io.perdure.store.DurableLongMap;
import io.perdure.store.DurableOrderedMap;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Transactions that are very large, or that the pool has no room for. */
class TransactionLimitsTest {
  @AutoClose private final TempPools pools = new TempPools();

  @Test
  void aMillionWritesCommitWhileAnotherThreadRebuildsTheSameMap() {
    Store store = pools.create(TempPools.FAST);
    DurableOrderedMap map = store.orderedMap("map");
    AtomicBoolean done = new AtomicBoolean();
    Threads.run(
        2,
        thread -> {
          if (thread == 1) {
            Random random = new Random(1);
            while (!done.get()) {
              long first = 2L * random.nextInt(1_000_000) + 1;
              LongStream.range(0, 200).forEach(key -> map.put(first + 2 * key, 0));
              LongStream.range(0, 200).forEach(key -> map.remove(first + 2 * key));
            }
            return;
          }
          try {
            store.transact(
                tx -> LongStream.range(0, 1_000_000).forEach(key -> tx.put(map, 2 * key, key)));
          } finally {
            done.set(true);
          }
        });
    DurableOrderedMap kept = pools.reopen(store).orderedMap("map");
    assertThat(kept.size()).isEqualTo(1_000_000);
    assertThat(LongStream.range(0, 1_000_000).allMatch(key -> kept.get(2 * key) == key)).isTrue();
  }

  @Test
  void aQuarterOfAGibibyteCommitsAndMoreThanTheLimitsIsRefused() {
    Store store = pools.create(TempPools.FAST);
    ConcurrentMap<Long, byte[]> map = store.map("map", Codec.longs(), Codec.bytes());
    DurableLongMap longs = store.hashMap("longs");
    byte[] value = new byte[16 << 20];
    new Random(1).nextBytes(value);
    assertThatThrownBy(
            () ->
                store.transact(
                    tx -> LongStream.range(0, 32).forEach(key -> tx.put(map, key, value))))
        .hasMessageContaining("at most 512 MiB");
    assertThatThrownBy(
            () ->
                store.transact(
                    tx -> LongStream.rangeClosed(0, 1 << 21).forEach(key -> tx.put(longs, key, 0))))
        .hasMessageContaining("at most 2097152 keys");
    assertThat(map.size() + longs.size()).isZero();

    store.transact(tx -> LongStream.range(0, 16).forEach(key -> tx.put(map, key, value)));
    assertThat(map).hasSize(16);
    assertThat(Arrays.mismatch(map.get(15L), value)).isEqualTo(-1);
  }

  /** This allocator pays a psync for each record, so a commit that started over would show. */
  @Test
  void aLargeCommitSeldomStartsOverForWantOfALongRunOfLines() {
    Store store = pools.create(TempPools.FAST.allocator("bitmap"));
    ConcurrentMap<Long, byte[]> map = store.map("map", Codec.longs(), Codec.bytes());
    byte[] value = new byte[100];
    LongStream.range(0, 50_000).forEach(key -> map.put(key, value));
    Random random = new Random(1);
    long before = store.statistics().allocatorPsyncs();
    for (int commit = 0; commit < 40; commit++) {
      long[] keys = random.longs(6000, 0, 50_000).toArray();
      store.transact(tx -> Arrays.stream(keys).forEach(key -> tx.put(map, key, value)));
    }
    assertThat((store.statistics().allocatorPsyncs() - before) / (40 * 6000.0)).isBetween(0.9, 1.2);
  }

  @ParameterizedTest
  @FieldSource("io.perdure.tests.support.TempPools#ALLOCATORS")
  void oneThatDoesNotFitChangesNothingAndLeavesItsRoom(String allocator) {
    Store store = pools.create(TempPools.FAST.allocator(allocator).fixedSize(1 << 20));
    List<ConcurrentMap<Long, Long>> maps =
        Subject.blockMaps().stream().map(subject -> subject.openPlainMap(store)).toList();
    long kept = 0;
    int refused = 0;
    for (int size = 4096; size > 0; ) {
      long first = kept;
      long end = kept + size;
      try {
        store.transact(
            tx ->
                maps.forEach(
                    map -> LongStream.range(first, end).forEach(key -> tx.put(map, key, key))));
        kept = end;
      } catch (PoolFullException e) {
        refused++;
        size /= 4;
      }
      for (Map<Long, Long> map : maps) {
        assertThat(map).hasSize((int) kept).doesNotContainKey(kept);
      }
    }
    assertThat(refused).isEqualTo(7);
    assertThat(kept).isGreaterThan(2500);
    maps.forEach(Map::clear);
    store.transact(tx -> maps.forEach(map -> tx.put(map, 1L, 1L)));
    assertThat(pools.reopen(store).recovery().recovered()).isFalse();
  }
}
