package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.Durability;
import io.perdure.store.Codec;
import io.perdure.store.DurableLongMap;
import io.perdure.store.DurableSortedMap;
import io.perdure.store.Statistics;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.store.Transaction;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What one thread can see of transactions. */
class TransactionTest {
  @AutoClose private final TempPools pools = new TempPools();

  @ParameterizedTest
  @FieldSource("io.perdure.tests.support.TempPools#ALLOCATORS")
  void agreesWithAModelAcrossAllFourMapsAndCrashes(String allocator) {
    Random random = new Random(15);
    Store store = pools.create(TempPools.FAST.allocator(allocator));
    List<Map<Long, Long>> models = Stream.<Map<Long, Long>>generate(HashMap::new).limit(4).toList();
    for (int round = 0; round < 6; round++) {
      List<ConcurrentMap<Long, Long>> maps = maps(store);
      int putsInTen = round % 3 == 2 ? 1 : 7;
      for (int step = 0; step < 300; step++) {
        int size = step % 100 == 0 ? 3000 : 1 + random.nextInt(12);
        store.transact(
            tx -> {
              for (int i = 0; i < size; i++) {
                int which = random.nextInt(4);
                long key = (long) random.nextInt(2000) << (random.nextInt(8) == 0 ? 53 : 0);
                if (random.nextBoolean()) {
                  assertThat(tx.get(maps.get(which), key)).isEqualTo(models.get(which).get(key));
                } else if (random.nextInt(10) < putsInTen) {
                  models.get(which).put(key, random.nextLong());
                  tx.put(maps.get(which), key, models.get(which).get(key));
                } else {
                  models.get(which).remove(key);
                  tx.remove(maps.get(which), key);
                }
              }
            });
      }
      assertHold(maps, models);
      store = round % 2 == 0 ? pools.crash(store) : pools.reopen(store);
      assertHold(maps(store), models);
    }
  }

  @Test
  void thatThrowsChangesNothing() {
    Store store = pools.create(TempPools.FAST);
    DurableLongMap map = store.hashMap("map");
    map.put(1, 1);
    RuntimeException thrown = new ArithmeticException();
    assertThatThrownBy(
            () ->
                store.transact(
                    tx -> {
                      tx.put(map, 2, 2);
                      tx.remove(map, 1);
                      assertThat(tx.get(map, 2)).isEqualTo(2);
                      assertThat(tx.containsKey(map, 1)).isFalse();
                      assertThat(tx.getOrDefault(map, 1, -1)).isEqualTo(-1);
                      assertThatThrownBy(() -> tx.get(map, 1))
                          .isInstanceOf(NoSuchElementException.class);
                      assertThat(map.asMap()).isEqualTo(Map.of(1L, 1L));
                      throw thrown;
                    }))
        .isSameAs(thrown);
    assertThat(map.asMap()).isEqualTo(Map.of(1L, 1L));
  }

  @Test
  void takesThreePsyncsWhateverItsSizeAndNoneToRead() {
    Store store = pools.create(TempPools.in(Durability.EMULATED));
    List<ConcurrentMap<Long, Long>> maps = maps(store);
    for (int size : new int[] {1, 3, 100, 20_000}) {
      for (boolean puts : new boolean[] {true, true, false}) {
        long before = psyncs(store);
        store.transact(tx -> write(tx, maps, 0, size, puts));
        assertThat(psyncs(store) - before).as("%d keys", size).isEqualTo(3);
        boolean present = store.transactAndGet(tx -> tx.containsKey(maps.getLast(), 0L));
        assertThat(present).isEqualTo(puts);
        assertThat(psyncs(store) - before).isEqualTo(3);
      }
    }
  }

  @Test
  void thatWorkThroughAQueueLeaveNoEmptyLeavesBehind() {
    Store store = pools.create(TempPools.FAST);
    List<ConcurrentMap<Long, Long>> maps = maps(store);
    for (int step = 0; step < 6000; step++) {
      int first = 5 * step;
      store.transact(
          tx -> {
            write(tx, maps, first, first + 5, true);
            write(tx, maps, first - 500, first - 495, false);
          });
    }
    maps.forEach(map -> assertThat(map).hasSize(500));
    assertThat(pools.reopen(store).statistics().liveBytes()).isLessThan(160 << 10);
  }

  @ParameterizedTest
  @MethodSource(Subject.BLOCK_MAPS)
  void runsAgainIfAKeyThatItReadChangesEvenIfItChangesBack(Subject subject) {
    Store store = pools.create(TempPools.FAST);
    ConcurrentMap<Long, Long> map = subject.openPlainMap(store);
    map.put(1L, 1L);
    Map<Long, Long> many = new HashMap<>();
    LongStream.range(3, 3000).forEach(key -> many.put(key, key));
    List<Runnable> changes =
        List.of(
            () -> map.replace(1L, map.put(1L, 2L)),
            () -> map.put(1L, map.remove(1L)),
            () -> store.transact(tx -> tx.put(map, 1L, 5L)),
            () -> map.putAll(many),
            map::clear);
    for (Runnable change : changes) {
      AtomicInteger runs = new AtomicInteger();
      store.transact(
          tx -> {
            tx.get(map, 1L);
            tx.get(map, 3L);
            if (runs.incrementAndGet() == 1) {
              CompletableFuture.runAsync(change).join();
              assertThatThrownBy(() -> tx.get(map, 2L)).hasMessageContaining("runs again");
            }
          });
      assertThat(runs).hasValue(2);
    }
  }

  @ParameterizedTest
  @MethodSource(Subject.BLOCK_MAPS)
  void runsOnceIfOnlyOtherKeysChange(Subject subject) {
    Store store = pools.create(TempPools.FAST);
    ConcurrentMap<Long, Long> map = subject.openPlainMap(store);
    map.put(1L, 1L);
    AtomicInteger runs = new AtomicInteger();
    store.transact(
        tx -> {
          runs.incrementAndGet();
          tx.put(map, 2L, tx.get(map, 1L) + tx.getOrDefault(map, 0L, 10L));
          LongStream.range(2, 3000).forEach(key -> map.put(key, key));
        });
    assertThat(runs).hasValue(1);
    assertThat(map).containsEntry(2L, 11L);
  }

  @Test
  void takesViewsAndCopiesItsArrays() {
    Store store = pools.create(TempPools.FAST);
    DurableSortedMap<String, byte[]> map = store.sortedMap("map", Codec.string(), Codec.bytes());
    map.put("b", new byte[] {1});
    Map<String, byte[]> view = map.prefixMap("a");
    String tooLong = "k".repeat(5000);
    store.transact(
        tx -> {
          byte[] value = {2};
          tx.put(view, "a", value);
          value[0]++;
          tx.get(map, "a")[0]++;
          tx.remove(view, "b");
          tx.remove(map, tooLong);
          assertThat(tx.get(view, "b")).isNull();
          assertThat(tx.containsKey(map, tooLong)).isFalse();
          assertThatThrownBy(() -> tx.put(view, "b", value))
              .isInstanceOf(IllegalArgumentException.class);
          assertThatThrownBy(() -> tx.put(map, tooLong, value)).hasMessageContaining("4096 bytes");
        });
    assertThat(map).containsOnlyKeys("a", "b");
    assertThat(map.get("a")).containsExactly(2);
  }

  @Test
  void misuseGetsAClearErrorAndLeavesThePoolClean() {
    Store store = pools.create(TempPools.FAST);
    DurableLongMap map = store.hashMap("map");
    DurableLongMap foreign = pools.create(TempPools.FAST).hashMap("map");
    DurableLongMap old = Subject.OLD_HASH.openLongMap(store);
    DurableLongMap loaded = store.hashMap("loaded");
    DurableLongMap dropped = store.hashMap("dropped");
    Map<String, Consumer<Transaction>> misuses =
        Map.of(
            "do not nest",
            tx -> store.transact(inner -> {}),
            "another store",
            tx -> tx.put(foreign, 1, 1),
            "only the maps of a store",
            tx -> tx.put(new HashMap<>(), 1, 1),
            "back the store up",
            tx -> tx.put(old, 1, 1),
            "belongs to the thread",
            tx -> Threads.run(1, thread -> tx.put(map, 1, 1)),
            "changed it directly",
            tx -> map.put(2, tx.getOrDefault(map, 2, 0) + 1),
            "run a batch",
            tx -> {
              tx.containsKey(loaded, -1);
              loaded.asMap().clear();
              long[] keys = LongStream.range(0, 2000).toArray();
              loaded.putAll(keys, keys);
            },
            "'dropped' has been dropped",
            tx -> {
              tx.put(dropped, 1, 1);
              store.drop("dropped");
            });
    misuses.forEach(
        (message, misuse) ->
            assertThatThrownBy(() -> store.transact(misuse.andThen(tx -> tx.put(map, 1, 1))))
                .hasMessageContaining(message));
    assertThatThrownBy(() -> store.transact(misuses.get("changed it directly")))
        .hasMessageContaining("changed it directly");
    Transaction ended = store.transactAndGet(tx -> tx);
    assertThatThrownBy(() -> ended.put(map, 1, 1)).hasMessageContaining("has ended");
    assertThatThrownBy(
            () ->
                store.transact(
                    tx -> {
                      tx.put(map, 1, 1);
                      store.close();
                    }))
        .hasMessage("the store is closed");
    assertThatThrownBy(() -> store.transact(tx -> {})).hasMessage("the store is closed");

    Store reopened = pools.reopen(store);
    assertThat(reopened.recovery().recovered()).isFalse();
    assertThat(reopened.hashMap("map").asMap()).containsOnlyKeys(2L);
  }

  @Test
  void inAReadOnlyStoreReadsAndRefusesToWrite() {
    Store store = pools.create(TempPools.FAST);
    store.transact(tx -> tx.put(store.hashMap("map"), 1, 2));
    Store reader = pools.open(pools.crashCopy(store), StoreOptions.defaults().readOnly());
    DurableLongMap map = reader.hashMap("map");
    assertThatThrownBy(() -> reader.transact(tx -> tx.put(map, 1, 3)))
        .hasMessageContaining("read-only");
    assertThat(reader.<Long>transactAndGet(tx -> tx.get(map, 1))).isEqualTo(2);
  }

  private static List<ConcurrentMap<Long, Long>> maps(Store store) {
    return Subject.blockMaps().stream().map(subject -> subject.openPlainMap(store)).toList();
  }

  private static void write(
      Transaction tx, List<ConcurrentMap<Long, Long>> maps, long from, long to, boolean puts) {
    for (Map<Long, Long> map : maps) {
      for (long key = from; key < to; key++) {
        if (puts) {
          tx.put(map, key, key);
        } else {
          tx.remove(map, key);
        }
      }
    }
  }

  private static long psyncs(Store store) {
    Statistics statistics = store.statistics();
    return statistics.updatePsyncs() + statistics.searchPsyncs();
  }

  private static void assertHold(
      List<ConcurrentMap<Long, Long>> maps, List<Map<Long, Long>> models) {
    for (int which = 0; which < maps.size(); which++) {
      assertThat(maps.get(which)).hasSameSizeAs(models.get(which));
      assertThat(new HashMap<>(maps.get(which))).isEqualTo(models.get(which));
    }
  }
}
