package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.common.collect.Iterators;
import io.perdure.PerdureException;
import io.perdure.PoolFullException;
import io.perdure.store.Statistics;
import io.perdure.store.Store;
import io.perdure.store.StructureInfo;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What holds for all 21 list configurations and the seven maps. */
@ParameterizedClass
@MethodSource(Subject.ALL)
class StructureContractTest {
  private static final long POOL = 1 << 20;

  @AutoClose private final TempPools pools = new TempPools();
  @Parameter private Subject subject;

  @Test
  void everyLongIsAKeyAndAValue() {
    Store store = pools.create(POOL);
    Table table = subject.open(store);
    for (long key : Keys.EXTREME) {
      for (long value : Keys.EXTREME) {
        assertFalse(table.contains(key));
        assertEquals(~value, table.getOrDefault(key, ~value));
        assertTrue(table.add(key, value));
        assertFalse(table.add(key, ~value));
        assertEquals(Map.of(key, value), table.contents());
        assertEquals(value, table.getOrDefault(key, ~value));
        assertTrue(table.remove(key));
        assertFalse(table.remove(key));
      }
    }
    Map<Long, Long> all = new TreeMap<>();
    Keys.EXTREME.forEach(key -> all.put(key, ~key));
    all.forEach(table::add);
    assertEquals(all, table.contents());
    assertEquals(all, subject.open(pools.crash(store)).contents());
  }

  @Test
  void agreesWithATreeMapAcrossClosesAndCrashes() {
    SplittableRandom random = new SplittableRandom(subject.name().hashCode());
    Map<Long, Long> model = new TreeMap<>();
    Store store = pools.create(POOL);
    for (boolean crash : List.of(true, true, false, false, true)) {
      Table table = subject.open(store);
      for (int step = 0; step < 2000; step++) {
        long key = Keys.pick(random, 100);
        long value = random.nextLong();
        switch (random.nextInt(4)) {
          case 0 -> assertEquals(model.putIfAbsent(key, value) == null, table.add(key, value));
          case 1 -> assertEquals(model.remove(key) != null, table.remove(key));
          case 2 -> assertEquals(model.containsKey(key), table.contains(key));
          default -> assertEquals(model.getOrDefault(key, value), table.getOrDefault(key, value));
        }
      }
      assertEquals(model.size(), table.size());
      store = crash ? pools.crash(store) : pools.reopen(store);
      assertEquals(crash, store.recovery().recovered());
      assertEquals(crash ? model.size() : 0, store.recovery().keys());
      assertEquals(model, subject.open(store).contents());
      assertEquals(model.size(), subject.open(store).size());
    }
  }

  @Test
  void contendedAddsAndRemovesBalance() {
    int keys = 8;
    Store store = pools.create(POOL);
    Table table = subject.open(store);
    AtomicLongArray balances = new AtomicLongArray(keys);
    Threads.run(
        4,
        thread -> {
          SplittableRandom random = new SplittableRandom(thread);
          for (int step = 0; step < 25_000; step++) {
            int key = random.nextInt(keys);
            switch (random.nextInt(3)) {
              case 0 -> balances.addAndGet(key, table.add(key, ~key) ? 1 : 0);
              case 1 -> balances.addAndGet(key, table.remove(key) ? -1 : 0);
              default -> assertEquals(~key, table.getOrDefault(key, ~key));
            }
          }
        });
    Map<Long, Long> contents = table.contents();
    for (int key = 0; key < keys; key++) {
      assertEquals(balances.get(key), contents.containsKey((long) key) ? 1 : 0, "key " + key);
    }
    assertEquals(contents.size(), table.size());
    assertEquals(contents, subject.open(pools.crash(store)).contents());
  }

  @Test
  void iterationGivesEachSteadyKeyOnceWhileOthersComeAndGo() {
    Table table = subject.open(pools.create(POOL));
    List<Long> steady = LongStream.range(0, 40).map(i -> 3 * i).boxed().toList();
    steady.forEach(key -> table.add(key, ~key));
    AtomicLong writers = new AtomicLong(2);
    Threads.run(
        3,
        thread -> {
          if (thread == 0) {
            do {
              Map<Long, Long> seen = table.contents();
              assertTrue(seen.keySet().containsAll(steady), seen::toString);
              seen.forEach((key, value) -> assertEquals(~key, value));
            } while (writers.get() > 0);
            return;
          }
          try {
            SplittableRandom random = new SplittableRandom(thread);
            for (int step = 0; step < 10_000; step++) {
              long key = 3 * random.nextLong(steady.size()) + thread;
              assertTrue(table.add(key, ~key) || table.remove(key));
            }
          } finally {
            writers.decrementAndGet();
          }
        });
  }

  @Test
  void aPausedIteratorHoldsNothingBackAndSeesNothingOfReusedMemory() {
    Store store = pools.create(POOL);
    Table table = subject.open(store);
    LongStream.range(0, 500).forEach(key -> table.add(key, ~key));
    Iterator<Map.Entry<Long, Long>> paused = table.iterator();
    Map.Entry<Long, Long> first = paused.next();

    LongStream.range(0, 500).forEach(table::remove);
    assertEquals(subject.emptiedBytes(), store.statistics().liveBytes());
    assertEquals(0, store.statistics().retiredBytes());
    fill(subject.named("other").open(store));

    Table.collect(Iterators.concat(List.of(first).iterator(), paused))
        .forEach((key, value) -> assertTrue(key >= 0 && value == ~key, key + "=" + value));
  }

  @Test
  void aFullPoolLosesNothingAndTakesAddsAfterRemoves() {
    Store store = pools.create(POOL / 2);
    Table table = subject.open(store);
    NavigableMap<Long, Long> model = fill(table);
    assertThat(store.statistics().liveBytes()).isGreaterThan(POOL / 4);
    assertEquals(model, table.contents());
    assertFalse(table.add(model.firstKey(), 1), "a failed add needs no room");

    store = pools.crash(store);
    Table recovered = subject.open(store);
    assertEquals(model, recovered.contents());
    List<Long> some = model.keySet().stream().limit(50).toList();
    some.forEach(key -> assertTrue(recovered.remove(key)));
    some.forEach(key -> assertTrue(recovered.add(key, model.get(key))));
    assertEquals(model, subject.open(pools.reopen(store)).contents());
  }

  @Test
  void droppingGivesTheSpaceBack() {
    Store store = pools.create(POOL / 2);
    Table neighbour = subject.named("neighbour").open(store);
    neighbour.add(1, 2);
    Statistics before = store.statistics();
    Table table = subject.open(store);
    fill(table);

    assertTrue(store.drop(subject.name()));
    assertFalse(store.drop(subject.name()));
    assertThat(store.structures()).extracting(StructureInfo::name).containsExactly("neighbour");
    assertEquals(before.freeBytes(), store.statistics().freeBytes());
    assertEquals(before.liveBytes(), store.statistics().liveBytes());

    // A successor of the same name gets neither the entries nor the old object's updates.
    subject.open(store).add(7, 8);
    assertThatThrownBy(() -> table.add(1, 1))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("dropped");
    store = pools.crash(store);
    assertEquals(Map.of(7L, 8L), subject.open(store).contents());
    assertEquals(Map.of(1L, 2L), subject.named("neighbour").open(store).contents());
  }

  @Test
  void aNameOpensOnlyAsItsOwnKind() {
    Store store = pools.create(POOL);
    subject.open(store).add(1, 2);
    for (Subject other : Subject.all()) {
      Subject impostor = other.named(subject.name());
      if (kind(other).equals(kind(subject))) {
        assertEquals(Map.of(1L, 2L), impostor.open(store).contents());
      } else {
        assertThatThrownBy(() -> impostor.open(store))
            .isInstanceOf(PerdureException.class)
            .hasMessageContainingAll("'" + subject + "' is a", ", not a");
      }
    }
    assertEquals(Map.of(1L, 2L), subject.open(store).contents());
  }

  /** The search is no part of a list's kind. */
  private static String kind(Subject subject) {
    return subject.name().replaceAll("/.*", "");
  }

  /** Adds falling keys, each of which goes first in a list, until the pool refuses one. */
  private static NavigableMap<Long, Long> fill(Table table) {
    NavigableMap<Long, Long> added = new TreeMap<>();
    assertThatThrownBy(
            () -> {
              for (long key = -1; key > -POOL; key--) {
                assertTrue(table.add(key, key));
                added.put(key, key);
              }
            })
        .isInstanceOf(PoolFullException.class);
    return added;
  }
}
