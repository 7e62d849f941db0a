package io.perdure.tests.disk;

import static io.perdure.tests.disk.WriteErrors.FAILED;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.store.Codec;
import io.perdure.store.DurableLongMap;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.assertj.core.util.Throwables;

/**
 * A write of the log or of a checkpoint fails. Everyone who comes later is told, nobody hangs, and
 * nothing that was synced is lost.
 */
final class LogErrors {
  private static final StoreOptions SYNC = StoreOptions.defaults();
  private static final StoreOptions BUFFERED = SYNC.durability(Durability.BUFFERED);

  /** Here nothing is written unless somebody asks for it, or memory runs short. */
  private static final StoreOptions ON_DEMAND = BUFFERED.syncInterval(Duration.ofDays(1));

  private static final int THREADS = 8;
  private static final int MIB = 1 << 20;

  private LogErrors() {}

  /** Threads that share one write all learn that it has failed. */
  static void inSharedCommit(Disk disk) throws IOException {
    survive(disk, SYNC, (store, map) -> failEveryThread(disk, map));
  }

  /** Writers that outrun the disk wait for it, and must be woken. */
  static void underFastWriters(Disk disk) throws IOException {
    survive(disk, BUFFERED.memoryLimit(MIB), (store, map) -> failEveryThread(disk, map));
  }

  /** The updates are too few for anything but the sync interval to write them. */
  static void inTimedCommit(Disk disk) throws IOException {
    survive(
        disk,
        BUFFERED,
        (store, map) -> {
          disk.fail();
          map.put(-1, 1);
          assertFails(
              () -> {
                for (int update = 0; update < 100; update++) {
                  Thread.sleep(100);
                  map.put(-1, update);
                }
              });
        });
  }

  static void inSync(Disk disk) throws IOException {
    survive(
        disk,
        ON_DEMAND,
        (store, map) -> {
          disk.fail();
          map.put(-1, 1);
          assertFails(store::sync);
        });
  }

  /** A value that is larger than the memory limit waits for a checkpoint before any flush. */
  static void inCheckpoint(Disk disk) throws IOException {
    survive(
        disk,
        ON_DEMAND.memoryLimit(MIB),
        (store, map) -> {
          Map<String, byte[]> values = store.map("values", Codec.string(), Codec.bytes());
          // The allocator prepares its chunks now, and has nothing to write later.
          values.put("large", new byte[8 * MIB]);
          values.remove("large");
          assertThat(store.statistics().retiredBytes()).isZero();
          store.sync();
          disk.fail();
          Throwable failure = assertFails(() -> values.put("large", new byte[2 * MIB]));
          assertThat(Throwables.getStackTrace(Throwables.getRootCause(failure)))
              .contains("Checkpoints.")
              .doesNotContain("Commits.");
        });
  }

  static void inClosing(Disk disk) throws IOException {
    for (boolean remount : List.of(false, true)) {
      Path pool = copy(disk, remount);
      Store store = Store.open(pool, ON_DEMAND);
      PowerCuts.put(store);
      store.sync();
      disk.fail();
      assertFails(store::close);
      reopen(disk, pool, ON_DEMAND, remount);
    }
  }

  /** XFS shuts down when it cannot write its journal, and then even gives no file's length. */
  static void afterShutdown(Disk disk) throws IOException {
    Path pool = copy(disk, true);
    Store store = Store.open(pool, ON_DEMAND);
    PowerCuts.put(store);
    store.sync();
    disk.shutDown();
    assertFails(store::close);
    reopen(disk, pool, ON_DEMAND, true);
  }

  /** The first store to a page then raises a signal, before any write has failed. */
  static void updateAfterShutdown(Disk disk) throws IOException {
    Path pool = copy(disk, true);
    Store store = Store.open(pool, ON_DEMAND);
    DurableLongMap map = store.hashMap("other");
    PowerCuts.put(store);
    store.sync();
    disk.shutDown();
    assertFails(() -> IntStream.range(0, 500).forEach(value -> map.put(0, value)));
    assertFails(store::close);
    reopen(disk, pool, ON_DEMAND, true);
  }

  /** The trouble makes the disk fail, and ends once the store has noticed. */
  private static void survive(
      Disk disk, StoreOptions options, BiConsumer<Store, DurableLongMap> trouble)
      throws IOException {
    for (boolean remount : List.of(false, true)) {
      Path pool = copy(disk, remount);
      Store store = Store.open(pool, options);
      DurableLongMap map = store.hashMap("other");
      PowerCuts.put(store);
      store.sync();
      trouble.accept(store, map);
      // The failure is final, also if the disk comes back.
      if (remount) {
        disk.repair();
      }
      assertFails(store::sync);
      assertFails(() -> map.put(0, 0));
      assertThat(store.hashMap("map").get(1)).isEqualTo(1);
      assertFails(store::close);
      reopen(disk, pool, options, remount);
    }
  }

  private static Path copy(Disk disk, boolean remount) throws IOException {
    Path original = PowerCuts.original(disk);
    return Files.move(original, disk.path(remount ? "remounted pool" : "pool"));
  }

  /** What is written after the repair must rest on nothing that the disk has failed to take. */
  private static void reopen(Disk disk, Path pool, StoreOptions options, boolean remount)
      throws IOException {
    disk.repair();
    if (remount || disk.hasGivenUp()) {
      disk.remount();
    }
    TempPools.assertSound(pool);
    Store store = Store.open(pool, options);
    DurableLongMap other = store.hashMap("other");
    IntStream.range(0, 100).forEach(key -> other.put(key, key));
    Map<Long, Long> written = Map.copyOf(other.asMap());
    store.sync();
    disk.cutPower(store::close);
    PowerCuts.assertWhole(pool);
    try (Store after = Store.open(pool)) {
      assertThat(after.hashMap("other").asMap()).isEqualTo(written);
    }
  }

  private static void failEveryThread(Disk disk, DurableLongMap map) {
    List<CompletableFuture<Throwable>> writers =
        IntStream.range(0, THREADS)
            .mapToObj(
                thread ->
                    inThread(
                        () -> {
                          for (long count = 0; ; count++) {
                            map.put(count * THREADS % 50_000 + thread, count);
                          }
                        }))
            .toList();
    disk.fail();
    writers.forEach(writer -> assertExplained(writer.join()));
  }

  private static Throwable assertFails(ThrowingCallable call) {
    return assertExplained(inThread(call).join());
  }

  private static Throwable assertExplained(Throwable failure) {
    assertThat(failure)
        .isInstanceOf(PerdureException.class)
        .hasMessageContainingAll(FAILED, "repair the storage");
    return failure;
  }

  /** Gives what a call throws, and fails if it hangs. */
  private static CompletableFuture<Throwable> inThread(ThrowingCallable call) {
    return CompletableFuture.supplyAsync(
            () -> catchThrowable(call), task -> Thread.ofPlatform().daemon().start(task))
        .orTimeout(1, MINUTES);
  }
}
