package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.perdure.DamagedPoolException;
import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.store.Codec;
import io.perdure.store.DurableLongMap;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.tests.support.PaddedLongs;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A disk that fails, and a file that is cut short, under a log that nobody is waiting for. */
@Timeout(value = 3, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LogFailureTest {
  private static final long MIB = 1 << 20;

  @TempDir Path folder;

  @Test
  void aFailureInTheBackgroundReachesTheCallerAndTakesNothingThatWasSynced() {
    Scenario.pass(Faults.wrapper(), Background.class, folder);
  }

  static class Background extends Scenario {
    @Override
    void run(Path folder) {
      Faults.heal();
      failCommit(folder.resolve("sync first"), Store::sync);
      failCommit(folder.resolve("close first"), Store::close);
      failCommit(folder.resolve("update first"), Background::updateUntilRefused);
      for (Durability mode : TempPools.LOGGED) {
        for (int step = 0; step < 6; step++) {
          failCheckpoint(folder.resolve(mode + " " + step), mode, step);
        }
      }
    }

    private static void failCommit(Path pool, Consumer<Store> firstCall) {
      Store store =
          Store.create(pool, TempPools.UNHURRIED.syncInterval(Duration.ofMillis(1)).fixedSize(MIB));
      store.hashMap("map").put(1, 2);
      store.sync();
      Faults.failSync(0);
      store.hashMap("map").put(1, 3);
      Threads.await("the write to fail", Faults::hasFailed);
      assertReported(() -> firstCall.accept(store));
      if (!(catchThrowable(store::structures) instanceof IllegalStateException)) {
        assertAllRefused(store);
      }
      try (Store reopened = Store.open(pool)) {
        assertThat(reopened.hashMap("map").get(1)).isBetween(2L, 3L);
      }
    }

    /** Each value takes a quarter of what the ring may hold, so checkpoints keep coming. */
    private static void failCheckpoint(Path pool, Durability mode, int step) {
      Store store = Store.create(pool, TempPools.in(mode).memoryLimit(MIB));
      Map<Long, byte[]> map = store.map("bytes", PaddedLongs.KEYS, Codec.bytes());
      List<byte[]> synced = new ArrayList<>();
      SplittableRandom random = new SplittableRandom(step);
      assertReported(
          () -> {
            while (synced.size() < 100) {
              if (synced.size() == 2) {
                Faults.failSync(step);
              }
              byte[] value = new byte[128 << 10];
              random.nextBytes(value);
              map.put((long) synced.size(), value);
              store.sync();
              synced.add(value);
            }
          });
      assertAllRefused(store);
      TempPools.assertSound(pool);
      try (Store reopened = Store.open(pool, TempPools.FAST)) {
        Map<Long, byte[]> kept = reopened.map("bytes", PaddedLongs.KEYS, Codec.bytes());
        for (int key = 0; key < synced.size(); key++) {
          assertThat(Arrays.mismatch(kept.get((long) key), synced.get(key))).isNegative();
        }
      }
    }

    private static void updateUntilRefused(Store store) {
      for (long value = 0; value < 100_000; value++) {
        store.hashMap("map").put(2, value);
      }
    }

    private static void assertAllRefused(Store store) {
      assertReported(store::sync);
      assertReported(() -> store.hashMap("map").put(3, 4));
      assertReported(store::close);
    }

    private static void assertReported(Runnable call) {
      assertThatThrownBy(call::run)
          .isInstanceOf(PerdureException.class)
          .hasMessageContaining("could not be written to disk (Input/output error");
    }
  }

  @Test
  void aStagedRecordThatTheKernelHasLostIsNeverCommitted() throws IOException {
    Path pool = folder.resolve("pool");
    Store store = Store.create(pool, TempPools.UNHURRIED.fixedSize(MIB));
    DurableLongMap map = store.hashMap("map");
    map.put(1, 2);
    store.sync();
    LongStream.range(0, 200).forEach(value -> map.put(2, value));
    try (RandomAccessFile file = new RandomAccessFile(pool.toFile(), "rw")) {
      // All the cells, but not the tail that leads to them.
      file.seek(2 * MIB + 64);
      file.write(new byte[(int) MIB]);
    }
    assertThatThrownBy(store::sync).hasMessageContaining("has changed in the file");
    assertThatThrownBy(store::close).isInstanceOf(PerdureException.class);
    try (Store reopened = Store.open(pool, TempPools.FAST)) {
      assertThat(reopened.hashMap("map").asMap()).isEqualTo(Map.of(1L, 2L));
    }
  }

  @ParameterizedTest
  @CsvSource({"true, 1", "false, 1", "true, 16"})
  void aTailThatTheKernelHasLostAcknowledgesNothing(boolean everWritten, int lines)
      throws IOException {
    Path pool = folder.resolve("pool");
    Store store = Store.create(pool, TempPools.in(Durability.SYNC).fixedSize(MIB));
    DurableLongMap map = store.hashMap("map");
    Map<Long, byte[]> records = store.map("records", Codec.longs(), Codec.bytes());
    records.put(1L, new byte[0]);
    try (RandomAccessFile file = new RandomAccessFile(pool.toFile(), "rw")) {
      map.put(1, 1);
      file.seek(2 * MIB);
      long older = everWritten ? file.readLong() : 0;
      map.put(1, 2);
      file.seek(2 * MIB);
      file.writeLong(older);
    }
    // A run of lines would bring the tail past the last durable record again.
    assertThatThrownBy(() -> records.put(1L, new byte[64 * lines - 32]))
        .hasMessageContaining("has changed in the file");
    assertThatThrownBy(store::close).isInstanceOf(PerdureException.class);
    try (Store reopened = Store.open(pool, TempPools.FAST)) {
      assertThat(reopened.hashMap("map").get(1)).isEqualTo(2);
    }
  }

  @Test
  void aHeapThatIsFullForAWhileStopsNoLog() {
    Scenario.pass(List.of(), FullHeap.class, folder, "-Xmx16m", "-XX:+UseSerialGC", "-XX:-UseTLAB");
  }

  static class FullHeap extends Scenario {
    private static Object[] ballast;

    @Override
    void run(Path folder) throws InterruptedException {
      StoreOptions options = TempPools.UNHURRIED.syncInterval(Duration.ofMillis(1)).fixedSize(MIB);
      try (Store store = Store.create(folder.resolve("pool"), options)) {
        DurableLongMap map = store.hashMap("map");
        updateMoreThanTheLogHolds(map);
        Thread.sleep(50);
        for (int size = 1 << 16; size > 0; size /= 4) {
          try {
            while (true) {
              ballast = new Object[] {ballast, size > 1 ? new byte[size] : null};
            }
          } catch (OutOfMemoryError full) {
            // Smaller pieces may still fit.
          }
        }
        map.put(1, 1);
        Thread.sleep(200);
        ballast = null;
        updateMoreThanTheLogHolds(map);
        assertThat(map.get(1)).isEqualTo(-1);
      }
    }

    private static void updateMoreThanTheLogHolds(DurableLongMap map) {
      LongStream.range(-20_000, 0).forEach(value -> map.put(1, value));
    }
  }

  @Test
  void truncationIsNoticed() {
    Scenario.pass(List.of(), Truncated.class, folder);
  }

  static class Truncated extends Scenario {
    @Override
    void run(Path folder) throws IOException {
      for (Durability mode : TempPools.LOGGED) {
        // Most of the pool, all of the log, and only the ring.
        for (long length : new long[] {4096, MIB, 4 * MIB}) {
          truncate(folder.resolve(mode + " idle " + length), mode, length, 0);
        }
        truncate(folder.resolve(mode + " without a log"), mode, MIB, 10);
        truncate(folder.resolve(mode + " without a ring"), mode, 4 * MIB, 20_000);
      }
    }

    private static void truncate(Path pool, Durability mode, long length, int updates)
        throws IOException {
      Store store = Store.create(pool, TempPools.in(mode).fixedSize(MIB));
      DurableLongMap map = store.hashMap("map");
      map.put(1, 2);
      try (RandomAccessFile file = new RandomAccessFile(pool.toFile(), "rw")) {
        file.setLength(length);
      }
      // Touching what was cut off raises a signal, which the JVM turns into an error.
      Throwable thrown =
          catchThrowable(() -> LongStream.range(0, updates).forEach(value -> map.put(1, value)));
      if (thrown != null) {
        assertThat(thrown).isInstanceOfAny(PerdureException.class, InternalError.class);
      }
      List<Runnable> calls =
          List.of(store::sync, () -> map.put(2, 3), () -> store.grow(9 * MIB), store::close);
      for (Runnable call : calls) {
        assertThatThrownBy(call::run, "%s", pool)
            .hasMessageContaining("was truncated while it was open");
      }
      assertThatThrownBy(() -> Store.open(pool), "%s", pool)
          .isInstanceOf(DamagedPoolException.class);
    }
  }
}
