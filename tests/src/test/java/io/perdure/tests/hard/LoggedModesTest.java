package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.store.Codec;
import io.perdure.store.Statistics;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.tests.damage.PoolBytes;
import io.perdure.tests.damage.Specimen;
import io.perdure.tests.support.PaddedLongs;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** A store does in the modes with a log all that it does in the others. */
@ParameterizedClass
@FieldSource(TempPools.LOGGED_MODES)
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LoggedModesTest {
  private static final int MIB = 1 << 20;

  @AutoClose private final TempPools pools = new TempPools();
  @Parameter private Durability mode;

  @ParameterizedTest
  @FieldSource("io.perdure.tests.support.TempPools#ALLOCATORS")
  void updatesOutliveGrowthDropsBackupsCrashesAndChangesOfMode(String allocator) {
    Store store =
        pools.create(TempPools.UNHURRIED.durability(mode).allocator(allocator).fixedSize(2 * MIB));
    assertThat(store.durability()).isEqualTo(mode);
    Writers writers = new Writers(store);
    // The second step leaves the log where it is, and each of the others moves it.
    for (long size : new long[] {2 * MIB + 65_536, 3 * MIB, 5 * MIB}) {
      writers.await(6);
      store.orderedMap("dropped").put(1, 1);
      store.grow(size);
      assertThat(store.drop("dropped")).isTrue();
    }
    long[] beforeBackup = writers.acknowledged();
    Path backup = pools.newPath();
    store.backup(backup);
    writers.stop();
    Map<String, Map<Long, Long>> contents = Specimen.contents(store);
    Writers.assertHeld(store, writers.acknowledged());
    Writers.assertHeldByBackup(pools.open(backup), beforeBackup);

    List<Durability> modes = List.of(Durability.SYNC, Durability.BUFFERED, Durability.PROCESS);
    for (Durability next : modes) {
      Path crashed = pools.crashCopy(store);
      assertThat(PoolBytes.read(crashed).hasLog()).isTrue();
      assertOpens(crashed, next, true, contents);
    }
    store.close();
    modes.forEach(next -> assertOpens(pools.path(store), next, false, contents));
  }

  @Test
  void aPoolThatCrashedInProcessModeOpens() {
    Store store = pools.create(5 * MIB);
    Writers writers = new Writers(store);
    writers.await(30);
    writers.stop();
    assertOpens(pools.crashCopy(store), mode, true, Specimen.contents(store));
  }

  @Test
  void hundredsOfVirtualThreadsShareEveryStructure() {
    int threads = 200;
    Store store = pools.create(TempPools.in(mode).memoryLimit(MIB));
    List<Table> tables = Specimen.SUBJECTS.stream().map(subject -> subject.open(store)).toList();
    Threads.run(
        Thread.ofVirtual(),
        threads,
        key -> {
          for (Table table : tables) {
            assertThat(table.add(key, 0) && table.remove(key) && table.add(key, ~key)).isTrue();
          }
          store.sync();
        });
    Map<Long, Long> expected = new HashMap<>();
    LongStream.range(0, threads).forEach(key -> expected.put(key, ~key));
    assertThat(Specimen.contents(pools.crash(store)).values())
        .hasSameSizeAs(tables)
        .containsOnly(expected);
  }

  @ParameterizedTest
  @FieldSource("io.perdure.tests.support.TempPools#ALLOCATORS")
  void psyncsAreAsManyAsInProcessMode(String allocator) throws IOException {
    StoreOptions options = TempPools.FAST.allocator(allocator).fixedSize(MIB);
    Store model = pools.create(options);
    Specimen.SUBJECTS.forEach(subject -> subject.open(model));
    model.close();
    // A copy has the same hash keys.
    Store logged = pools.open(Files.copy(pools.path(model), pools.newPath()), TempPools.in(mode));
    assertThat(psyncs(logged)).isEqualTo(psyncs(pools.open(pools.path(model))));
  }

  @Test
  void aValueMayBeFarLargerThanTheLog() {
    byte[] value = new byte[16 * MIB];
    new SplittableRandom(1).nextBytes(value);
    Store store = pools.create(TempPools.in(mode).memoryLimit(MIB));
    store.map("bytes", Codec.string(), Codec.bytes()).put("key", value);
    // The copy must not overlap a checkpoint that drops part of the log, and this one ends them.
    store.grow(store.statistics().poolBytes() + 4 * MIB);
    byte[] found = pools.crash(store).map("bytes", Codec.string(), Codec.bytes()).get("key");
    assertThat(Arrays.mismatch(found, value)).isNegative();
  }

  @Test
  void anInterruptStopsNothingAndStaysPending() {
    Path pool = pools.newPath();
    Threads.run(
        1,
        main -> {
          Thread.currentThread().interrupt();
          try (Store store = Store.create(pool, TempPools.in(mode).memoryLimit(MIB))) {
            Map<Long, byte[]> map = store.map("bytes", PaddedLongs.KEYS, Codec.bytes());
            // They wait for each other's writes, for free cells and for checkpoints.
            Threads.run(
                4,
                thread -> {
                  Thread.currentThread().interrupt();
                  map.put((long) thread, new byte[MIB]);
                  store.sync();
                  assertThat(Thread.interrupted()).isTrue();
                });
            store.grow(20 * MIB);
          }
          assertThat(Thread.interrupted()).isTrue();
        });
    assertThat(pools.open(pool).map("bytes", PaddedLongs.KEYS, Codec.bytes()).size()).isEqualTo(4);
  }

  private void assertOpens(
      Path pool, Durability next, boolean crashed, Map<String, Map<Long, Long>> contents) {
    TempPools.assertSound(pool);
    try (Store store = Store.open(pool, TempPools.in(next))) {
      assertThat(store.durability()).isEqualTo(next);
      assertThat(store.recovery().recovered()).isEqualTo(crashed);
      assertThat(Specimen.contents(store)).isEqualTo(contents);
      assertThat(Subject.HASH.open(store).add(1, 1) && Subject.HASH.open(store).remove(1)).isTrue();
    }
    TempPools.assertSound(pool);
    assertThat(pool).hasSize(5 * MIB);
    assertThat(PoolBytes.read(pool).hasLog()).isFalse();
  }

  private static List<Long> psyncs(Store store) {
    for (Subject subject : Specimen.SUBJECTS) {
      Table table = subject.open(store);
      for (long key = 0; key < 12; key++) {
        table.add(key % 8, key);
        table.contains(key);
        table.remove(key / 2);
      }
    }
    Statistics counts = store.statistics();
    assertThat(counts.updatePsyncs()).isPositive();
    return List.of(counts.searchPsyncs(), counts.updatePsyncs(), counts.allocatorPsyncs());
  }
}
