package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.Durability;
import io.perdure.PoolFullException;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Op;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.recovery.Recovery;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Medium;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.store.Codec;
import io.perdure.store.DurableLongMap;
import io.perdure.store.Store;
import io.perdure.tests.damage.Specimen;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.MethodSource;

class FullPoolTest {
  private static final long SIZE = 320 << 10;

  @AutoClose private final TempPools pools = new TempPools();

  static Stream<Arguments> everything() {
    return TempPools.ALLOCATORS.stream()
        .flatMap(name -> Specimen.SUBJECTS.stream().map(subject -> Arguments.of(subject, name)));
  }

  @ParameterizedTest
  @MethodSource("everything")
  void losesNothingAndTakesRemovesAndThenInserts(Subject subject, String allocator) {
    Store store = pools.create(TempPools.FAST.fixedSize(SIZE).allocator(allocator));
    Filling filling = Filling.of(subject.open(store));
    assertThat(filling.refusal()).hasMessageContaining("is full: its size is fixed at " + SIZE);

    // Recovery needs no free space either.
    store = pools.crash(store);
    Table table = subject.open(store);
    filling.assertHeldBy(table);
    assertThat(table.add(-1, 7)).isFalse();
    // A leaf that has shrunk may not get its lines back in one piece, so there the unit is a leaf.
    boolean byLeaves = subject.equals(Subject.ORDERED);
    for (long key = -filling.count(); key < -filling.count() + (byLeaves ? 1000 : 100); key++) {
      assertThat(table.remove(key)).isTrue();
    }
    Filling again = Filling.of(table);
    // Records may be cut into other pieces the second time, and each piece takes a link.
    int slack = byLeaves ? 255 : subject.holdsBytes() ? 3 : 0;
    assertThat(again.count()).isGreaterThanOrEqualTo(filling.count() - slack);
    store = pools.reopen(store);
    again.assertHeldBy(subject.open(store));
    assertThat(store.statistics().poolBytes()).isEqualTo(SIZE);
  }

  @ParameterizedTest
  @MethodSource("everything")
  void threadsAtTheBrimLoseNothing(Subject subject, String allocator) {
    Store store = pools.create(TempPools.FAST.fixedSize(SIZE).allocator(allocator));
    Table table = subject.open(store);
    int count = Filling.of(table).count();
    Map<Long, Long> expected = new ConcurrentHashMap<>(table.contents());
    Threads.run(
        3,
        thread -> {
          for (int step = 0; step < 300; step++) {
            // Of these keys, half are absent at first, and there is no room for them.
            long key = -count - 15 + step * 7L % 10 * 3 + thread;
            try {
              if (expected.remove(key) != null) {
                assertThat(table.remove(key)).isTrue();
              } else {
                assertThat(table.add(key, step)).isTrue();
                expected.put(key, (long) step);
              }
            } catch (PoolFullException e) {
              assertThat(table.contains(key)).isFalse();
            }
          }
        });
    assertThat(subject.open(pools.reopen(store)).contents()).isEqualTo(expected);
  }

  @Test
  void aValueThatDoesNotFitKeepsTheOldOneAndTakesNoSpace() {
    Store store = pools.create(SIZE);
    Map<String, String> map = store.map("map", Codec.string(), Codec.string());
    map.put("key", "old");
    long live = store.statistics().liveBytes();
    assertThatThrownBy(() -> map.put("key", "x".repeat(1 << 20)))
        .isInstanceOf(PoolFullException.class);
    assertThat(map).isEqualTo(Map.of("key", "old"));
    assertThat(store.statistics().liveBytes()).isEqualTo(live);
    assertThat(map.put("key", "x".repeat(100_000))).isEqualTo("old");
  }

  @ParameterizedTest
  @MethodSource(Subject.MAPS)
  void aBatchThatDoesNotFitKeepsItsFirstPart(Subject subject) {
    Store store = pools.create(SIZE);
    Map<Long, Long> map = subject.open(store).asMap();
    Map<Long, Long> batch = new LinkedHashMap<>();
    new Random(1).ints(15_000).forEach(key -> batch.putIfAbsent((long) key, (long) batch.size()));
    assertThatThrownBy(() -> map.putAll(batch)).isInstanceOf(PoolFullException.class);

    Map<Long, Long> kept = subject.open(pools.crash(store)).contents();
    assertThat(kept.entrySet())
        .hasSizeGreaterThan(subject.holdsBytes() ? 100 : 1000)
        .allMatch(entry -> batch.entrySet().contains(entry) && entry.getValue() < kept.size());
  }

  /** Each thread has a map of its own, but they share the reserve with which leaves are rebuilt. */
  @ParameterizedTest
  @FieldSource("io.perdure.tests.support.TempPools#ALLOCATORS")
  void removesWorkWhileOthersTakeAllThatComesFree(String allocator) {
    Store store = pools.create(TempPools.FAST.fixedSize(2 * SIZE).allocator(allocator));
    List<Table> tables = Subject.blockMaps().stream().map(map -> map.open(store)).toList();
    Threads.run(
        tables.size(),
        thread -> {
          Table table = tables.get(thread);
          for (int round = 0; round < 3; round++) {
            List<Long> keys = new ArrayList<>();
            try {
              for (long key = 0; table.add(key, key); key++) {
                keys.add(key);
              }
            } catch (PoolFullException e) {
              Collections.shuffle(keys, new Random(round));
            }
            assertThat(keys).allMatch(table::remove);
            assertThat(table.size()).isZero();
          }
        });
    assertThat(pools.reopen(store).statistics().liveBytes()).isLessThan(32 << 10);
  }

  @ParameterizedTest
  @MethodSource(Subject.BLOCK_MAPS)
  void removingKeysMakesRoomForOtherKeys(Subject subject) {
    Store store = pools.create(2 * SIZE);
    Table table = subject.open(store);
    int count = Filling.of(table).count();
    LongStream.range(-count / 2, 0).forEach(table::remove);
    // With twice as many, one leaf of a hash map fills up by chance in one pool of 150.
    assertThat(LongStream.range(0, count / 8)).allMatch(key -> table.add(key, key));
    assertThat(subject.open(pools.reopen(store)).size()).isEqualTo(count - count / 2 + count / 8);
  }

  /** The chunks pass from blocks to records and to nodes, and back. */
  @Test
  void emptyingAMapMakesRoomForAnyOther() {
    Store store = pools.create(4 * SIZE);
    for (Subject subject :
        List.of(
            Subject.HASH,
            Subject.BYTES,
            Subject.ORDERED,
            Subject.OLD_HASH,
            Subject.SORTED,
            Subject.HASH)) {
      Table table = subject.open(store);
      long before = store.statistics().liveBytes();
      int count = Filling.of(table).count();
      long taken = store.statistics().liveBytes() - before;
      assertThat(taken).as("the bytes that %s took", subject).isGreaterThan(2 * SIZE);
      assertThat(LongStream.range(-count, 0)).allMatch(table::remove);
    }
    pools.reopen(store);
  }

  /** A refused insert leaves its leaf frozen, so the next remove there needs the reserve. */
  @Test
  void refusedInsertsNeverUseUpTheReserve() {
    Store store = pools.create(512 << 10);
    List<DurableLongMap> maps = List.of(store.hashMap("hash"), store.orderedMap("ordered"));
    List<Long> keys = new ArrayList<>();
    Random random = new Random(0);
    for (int refused = 0; refused < 2500; ) {
      long key = random.nextInt(1 << 30);
      try {
        if (maps.get((int) key % 2).put(key, 1)) {
          keys.add(key);
        }
      } catch (PoolFullException e) {
        if (refused++ % 3 == 0) {
          long victim = keys.remove(random.nextInt(keys.size()));
          assertThat(maps.get((int) victim % 2).remove(victim)).isTrue();
        }
      }
    }
    maps.forEach(map -> map.asMap().clear());
    assertThat(maps).allMatch(map -> map.size() == 0);
  }

  @Test
  void aBatchWaitsForRetiredSpaceOnlyOnceItIsDownToOnePair() {
    Store store = pools.create(SIZE);
    Path pool = pools.path(store);
    store.close();
    Medium file = MappedMedium.open(pool, Durability.PROCESS, SIZE);
    AtomicInteger waits = new AtomicInteger();
    Medium impatient =
        new ForwardingMedium(file, file.pool()) {
          @Override
          public boolean pause(int attempt) {
            waits.incrementAndGet();
            return false;
          }
        };
    try (Engine engine = Recovery.open(impatient, SIZE)) {
      LongMap map = engine.findOrCreate("map", BlockMapType.HASH);
      long[] keys = LongStream.range(0, 100_000).toArray();
      // While this is held, the blocks that the batch retires are always about to come free.
      Guard stalled = engine.pool().enter();
      try {
        assertThatThrownBy(() -> map.updateAll(Op.PUT, keys, keys, keys.length))
            .isInstanceOf(PoolFullException.class);
      } finally {
        stalled.exit();
      }
      assertThat(map.size()).isPositive();
      assertThat(waits).hasValue(1);
    }
  }

  @Test
  void aFullCatalogRefusesAStructureUntilOneIsDropped() {
    Store store = pools.create(SIZE);
    Filling filling = Filling.of(Subject.HASH.open(store));
    for (int i = 1; i < 256; i++) {
      store.hashMap("map " + i);
    }
    assertThatThrownBy(() -> store.hashMap("one more")).isInstanceOf(PoolFullException.class);
    filling.assertHeldBy(Subject.HASH.open(store));
    assertThat(store.drop(Subject.HASH.name())).isTrue();
    Filling.of(Subject.BYTES.open(store)).assertHeldBy(Subject.BYTES.open(pools.reopen(store)));
  }
}
