package io.perdure.tests.hard;

import static io.perdure.tests.hard.Stock.TENTH;
import static io.perdure.tests.hard.Stock.WHOLE;
import static io.perdure.tests.support.TempPools.FAST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.DamagedPoolException;
import io.perdure.Durability;
import io.perdure.lists.Algorithm;
import io.perdure.store.Codec;
import io.perdure.store.DurableLongSet;
import io.perdure.store.Statistics;
import io.perdure.store.Store;
import io.perdure.store.ValueReader;
import io.perdure.tests.damage.PoolBytes;
import io.perdure.tests.support.PaddedLongs;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CompactionTest {
  private static final int MIB = 1 << 20;

  /** The tables and the catalog, and up to three chunks to spare each for blocks and records. */
  private static final int OVERHEAD = 8 * PoolBytes.CHUNK;

  @AutoClose private final TempPools pools = new TempPools();

  static Stream<Arguments> modesAndAllocators() {
    return Stream.of(Durability.PROCESS, Durability.SYNC, Durability.BUFFERED)
        .flatMap(mode -> TempPools.ALLOCATORS.stream().map(name -> Arguments.of(mode, name)));
  }

  @ParameterizedTest
  @MethodSource("modesAndAllocators")
  void leavesAFileNearWhatIsLive(Durability mode, String allocator) {
    Store store = thinned(mode, allocator);
    long before = store.statistics().poolBytes();
    long saved = store.compact();
    long after = store.statistics().poolBytes();
    assertThat(saved).isEqualTo(before - after);
    assertTight(store);
    assertThat(store.durability()).isEqualTo(mode);

    TENTH.assertHeldBy(pools.open(pools.crashCopy(store)));
    TENTH.assertHeldBy(pools.reopen(store));
    assertThat(pools.path(store)).hasSize(after);
  }

  @Test
  void keepsMapsViewsCursorsAndReadersValid() {
    Store store = thinned(Durability.BUFFERED, "trace");
    List<Table> tables = tables(store);
    List<Iterator<Map.Entry<Long, Long>>> cursors = tables.stream().map(Table::iterator).toList();
    List<Long> firstKeys = cursors.stream().map(cursor -> cursor.next().getKey()).toList();
    Map<Long, Long> range = Subject.ORDERED.openOrderedMap(store).asNavigableMap().subMap(5L, 25L);
    ValueReader reader = store.valueReader(Subject.SORTED.name());

    assertThat(store.compact()).isPositive();
    for (int i = 0; i < tables.size(); i++) {
      Map<Long, Long> rest = TENTH.entries();
      rest.remove(firstKeys.get(i));
      assertThat(Table.collect(cursors.get(i))).isEqualTo(rest);
      TENTH.assertHeldBy(tables.get(i));
      assertThat(tables.get(i).add(7, 8)).isTrue();
    }
    assertThat(range).isEqualTo(Map.of(7L, 8L, 10L, ~10L, 20L, ~20L));
    byte[] buffer = new byte[10_000];
    int length = reader.read(PaddedLongs.KEYS.encode(20L), buffer, 0);
    assertThat(PaddedLongs.VALUES.decode(Arrays.copyOf(buffer, length))).isEqualTo(~20L);
  }

  @ParameterizedTest
  @CsvSource({"PROCESS, active", "SYNC, trace", "BUFFERED, bitmap"})
  void runsBesideWritersAndReaders(Durability mode, String allocator) {
    Store store = thinned(mode, allocator);
    List<Table> tables = tables(store);
    Writers writers = new Writers(store);
    compactBeside(
        store,
        () -> {
          tables.forEach(TENTH::assertFoundIn);
          tables.forEach(
              table -> assertThat(table.contents().tailMap(1L)).isEqualTo(TENTH.entries()));
          // These are the records that compaction moves.
          TENTH.putInto(store);
        });
    writers.stop();
    Store recovered = pools.crash(store);
    Writers.assertHeld(recovered, writers.acknowledged());
    tables(recovered).forEach(TENTH::assertFoundIn);
  }

  /** A pool's second group starts at 16 MiB, with a chunk of tables. */
  @ParameterizedTest
  @CsvSource({"PROCESS, bitmap", "BUFFERED, trace"})
  void givesUpAGroupAndGrowsBackIntoIt(Durability mode, String allocator) {
    Store first = pools.create(FAST.allocator(allocator));
    byte[] large = new byte[16 * MIB];
    Arrays.fill(large, (byte) -1);
    ballast(first).put("large", large);
    TENTH.putInto(first);
    ballast(first).clear();
    first.close();

    Store store = pools.open(pools.path(first), TempPools.in(mode));
    store.compact();
    assertTight(store);
    ballast(store).put("large", large);
    Store recovered = pools.crash(WHOLE.putInto(store));
    WHOLE.assertHeldBy(recovered);
    assertThat(Arrays.equals(ballast(recovered).get("large"), large)).isTrue();
  }

  @Test
  void leaksNoMemoryThreadOrDescriptor(@TempDir Path folder) {
    Scenario.pass(List.of(), Repeated.class, folder, "-Xmx64m");
  }

  static class Repeated extends Scenario {
    @Override
    void run(Path folder) throws IOException {
      try (Store store = Store.create(folder.resolve("pool"), TempPools.UNHURRIED)) {
        new Stock(100, 1).putInto(store);
        growAndCompact(store);
        int descriptors = HostTools.names(Path.of("/proc/self/fd")).size();
        int threads = Thread.getAllStackTraces().size();
        long mapped = HostTools.mappedBytes();
        int mappings = Files.readAllLines(Path.of("/proc/self/maps")).size();
        for (int round = 0; round < 30; round++) {
          growAndCompact(store);
        }
        // The JVM itself opens a file now and then, and maps a little more as it warms up.
        assertThat(HostTools.names(Path.of("/proc/self/fd"))).hasSizeLessThan(descriptors + 5);
        // The threads that all logs share start when they are first needed.
        assertThat(Thread.getAllStackTraces()).hasSizeLessThan(threads + 10);
        assertThat(HostTools.mappedBytes() - mapped).isLessThan(512 * MIB);
        assertThat(Files.readAllLines(Path.of("/proc/self/maps"))).hasSizeLessThan(mappings + 30);
      }
    }

    private static void growAndCompact(Store store) {
      store.grow(store.statistics().poolBytes() + MIB);
      assertThat(store.compact()).isGreaterThanOrEqualTo(MIB);
    }
  }

  /** Leaves that are half empty do not merge by themselves, and only the last takes new keys. */
  @Test
  void aFullFixedPoolKeepsItsSizeAndGainsRoom() {
    Store store = pools.create(MIB);
    Table table = Subject.ORDERED.open(store);
    int count = Filling.of(table).count();
    for (long key = -count; key < 0; key += 2) {
      table.remove(key);
    }
    assertThat(store.compact()).isZero();
    for (long key = 0; key < count / 4; key++) {
      assertThat(table.add(key, key)).isTrue();
    }
    assertThat(Subject.ORDERED.open(pools.reopen(store)).size()).isEqualTo(count / 2 + count / 4);
    assertThat(pools.path(store)).hasSize(MIB);
  }

  @ParameterizedTest
  @MethodSource(Subject.BLOCK_MAPS)
  void aPoolAtItsLimitShrinksAndGrowsBack(Subject subject) {
    Store store = pools.create(FAST.maxSize(MIB));
    Table table = subject.open(store);
    Filling filling = Filling.of(table);
    store.compact();
    filling.assertHeldBy(table);

    for (long key = -filling.count(); key < -filling.count() / 10; key++) {
      table.remove(key);
    }
    assertThat(store.compact()).isPositive();
    assertTight(store);
    Filling again = Filling.of(table);
    assertThat(again.count()).isGreaterThan(filling.count() * 3 / 4);
    assertThat(pools.path(store)).hasSize(MIB);
    again.assertHeldBy(subject.open(pools.reopen(store)));
  }

  @Test
  void aListAtTheEndStaysWhereItIs() {
    Store store = WHOLE.putInto(pools.create(FAST));
    DurableLongSet list = store.list("list", Algorithm.PD);
    list.add(1, 2);
    long end = store.statistics().liveBytes();
    TENTH.leaveIn(store).compact();
    assertThat(store.statistics().poolBytes()).isBetween(end, end + MIB);
    assertThat(list.getOrDefault(1, 0)).isEqualTo(2);

    store.drop("list");
    store.compact();
    assertTight(store);
    TENTH.assertHeldBy(pools.reopen(store));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stopsAtDamageAndLeavesTheRestUsable(boolean crashed) {
    Store original = thinned(Durability.PROCESS, "trace");
    original.hashMap("victim").put(1, 2);
    if (!crashed) {
      original.close();
    }
    Path pool = pools.crashCopy(original);
    long offsetBits = (1L << 44) - PoolBytes.LINE;
    PoolBytes.edit(
        pool,
        bytes ->
            bytes.flip(bytes.get(bytes.entry("victim") + PoolBytes.HEAD) & offsetBits, 1L << 20));

    Store store = pools.open(pool);
    assertThatThrownBy(store::compact).isInstanceOf(DamagedPoolException.class);
    TENTH.assertHeldBy(store);
    WHOLE.putInto(store).drop("victim");
    store.close();

    Store mended = pools.open(pool);
    assertThat(mended.compact()).isPositive();
    WHOLE.assertHeldBy(pools.reopen(mended));
  }

  enum Rival {
    DROP,
    BACKUP,
    GROW,
    STATISTICS,
    SYNC,
    COMPACT
  }

  @ParameterizedTest
  @EnumSource
  void racesWithOtherWorkOnTheStore(Rival rival) {
    Store store = thinned(Durability.BUFFERED, "bitmap");
    Runnable work =
        switch (rival) {
          case DROP ->
              () -> {
                ballast(store).put("value", new byte[100_000]);
                assertThat(store.drop("ballast")).isTrue();
              };
          case BACKUP ->
              () -> {
                Path copy = pools.newPath();
                store.backup(copy);
                TENTH.assertHeldBy(pools.open(copy));
              };
          case GROW -> () -> store.grow(17 * MIB);
          case STATISTICS ->
              () -> assertThat(store.statistics().poolBytes()).isBetween(MIB / 4L, 17L * MIB);
          case SYNC -> store::sync;
          case COMPACT -> store::compact;
        };
    compactBeside(store, work);
    store.compact();
    assertTight(store);
    TENTH.assertHeldBy(pools.reopen(store));
  }

  @Test
  void racesWithClosing() {
    Store store = thinned(Durability.BUFFERED, "active");
    long before = store.statistics().poolBytes();
    Threads.run(
        2,
        thread -> {
          if (thread == 0) {
            Threads.await("a compaction", () -> store.statistics().poolBytes() < before);
            store.close();
            return;
          }
          assertThatThrownBy(
                  () -> {
                    while (true) {
                      store.compact();
                    }
                  })
              .isInstanceOf(IllegalStateException.class)
              .hasMessage("the store is closed");
        });
    Store reopened = pools.reopen(store);
    assertThat(reopened.recovery().recovered()).isFalse();
    TENTH.assertHeldBy(reopened);
  }

  /** Repeats some work for as long as another thread takes to shorten the pool a few times. */
  private static void compactBeside(Store store, Runnable work) {
    AtomicBoolean done = new AtomicBoolean();
    Threads.run(
        2,
        thread -> {
          try {
            for (int round = 0; thread == 0 && round < 3; round++) {
              store.grow(17 * MIB);
              store.compact();
            }
            while (thread == 1 && !done.get()) {
              work.run();
            }
          } finally {
            done.set(true);
          }
        });
  }

  /** A store from whose maps nine keys in ten have been removed. */
  private Store thinned(Durability mode, String allocator) {
    Store store = TENTH.leaveIn(WHOLE.putInto(pools.create(FAST.allocator(allocator))));
    if (mode == Durability.PROCESS) {
      return store;
    }
    store.close();
    return pools.open(pools.path(store), TempPools.in(mode));
  }

  private static void assertTight(Store store) {
    Statistics now = store.statistics();
    assertThat(now.poolBytes()).as("%s", now).isLessThan(now.liveBytes() * 9 / 8 + OVERHEAD);
  }

  private static List<Table> tables(Store store) {
    return Subject.blockMaps().stream().map(map -> map.open(store)).toList();
  }

  private static Map<String, byte[]> ballast(Store store) {
    return store.map("ballast", Codec.string(), Codec.bytes());
  }
}
