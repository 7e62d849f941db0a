package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Futures;
import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.PoolFullException;
import io.perdure.lists.Algorithm;
import io.perdure.store.DurableLongMap;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.tests.damage.LogBytes;
import io.perdure.tests.damage.PoolBytes;
import io.perdure.tests.support.ChildJvm;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** What a store with a log takes of the disk, the memory, the threads and the processor. */
@Timeout(value = 20, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LogLimitsTest {
  private static final long MIB = 1 << 20;

  @TempDir Path folder;

  @Test
  void aWriterThatOutrunsTheDiskWaitsAndTheLogStaysAsLongAsItWas() {
    Scenario.pass(Faults.wrapper(), SlowDisk.class, folder);
  }

  static class SlowDisk extends Scenario {
    private static final int UPDATES = 50_000;

    @Override
    void run(Path folder) throws IOException {
      Faults.heal();
      Path pool = folder.resolve("pool");
      try (Store store = Store.create(pool, TempPools.UNHURRIED.fixedSize(MIB))) {
        DurableLongMap map = store.hashMap("map");
        map.put(0, 0);
        map.put(1, 1);
        store.sync();
        long length = Files.size(pool);
        Faults.holdWrites(true);
        AtomicLong done = new AtomicLong();
        FutureTask<?> writing =
            new FutureTask<>(
                () ->
                    LongStream.rangeClosed(1, UPDATES)
                        .forEach(i -> done.set(map.getAndPut(0, i, 0) + 1)),
                null);
        Thread writer = Thread.ofPlatform().daemon().start(writing);
        Threads.await(
            "the writer to wait",
            () -> writer.getState() == Thread.State.WAITING || writing.isDone());
        assertThat(done.get()).isBetween(100L, (long) LogBytes.read(pool).units());
        assertThat(map.get(1)).isOne();
        Path killed = Files.copy(pool, folder.resolve("killed"));
        long acknowledged = done.get();

        Faults.holdWrites(false);
        Futures.getUnchecked(writing);
        assertThat(done).hasValue(UPDATES);
        assertThat(pool).hasSize(length);
        LogBytes log = LogBytes.read(pool);
        assertThat(log.start()).as("the ring's start").isGreaterThan(2L * log.units());
        try (Store recovered = Store.open(killed, TempPools.FAST)) {
          assertThat(recovered.hashMap("map").get(0)).isEqualTo(acknowledged);
        }
      }
    }
  }

  @Test
  void aWriterThatWaitsForTheLogToMoveSleeps() {
    Scenario.pass(Faults.wrapper(), SlowMove.class, folder);
  }

  static class SlowMove extends Scenario {
    @Override
    void run(Path folder) throws InterruptedException {
      Faults.heal();
      try (Store store = Store.create(folder.resolve("pool"), TempPools.UNHURRIED.fixedSize(MIB))) {
        DurableLongMap map = store.hashMap("map");
        map.put(1, 1);
        store.sync();
        Faults.holdWrites(true);
        Thread grower = Thread.ofPlatform().daemon().start(() -> store.grow(8 * MIB));
        Threads.await(
            "the move to begin",
            () -> Arrays.toString(grower.getStackTrace()).contains("Checkpoints.run"));
        Thread writer = Thread.ofPlatform().daemon().start(() -> map.put(1, 2));
        Threads.await("the writer to wait", () -> writer.getState() == Thread.State.WAITING);
        Thread.sleep(200);
        long waits =
            ManagementFactory.getThreadMXBean().getThreadInfo(writer.threadId()).getWaitedCount();
        Faults.holdWrites(false);
        writer.join();
        grower.join();
        assertThat(waits).isLessThan(10);
        assertThat(map.get(1)).isEqualTo(2);
      }
    }
  }

  /**
   * The property {@code perdure.memoryLimit} sets the limit in MiB, and so the size of the pool.
   */
  @ParameterizedTest
  @FieldSource(TempPools.LOGGED_MODES)
  void aPoolTenTimesTheMemoryLimitStaysWithinIt(Durability mode) throws IOException {
    long limit = Long.getLong("perdure.memoryLimit", 1) * MIB;
    // A slot has 16 bytes, and at most four in five are used.
    int keys = Math.toIntExact(10 * limit / 1024 * 52);
    int threads = 2;
    int rounds = 10;
    long[] values = new long[keys];
    LongSummaryStatistics used = new LongSummaryStatistics();
    Path pool = folder.resolve("pool");
    try (Store store = Store.create(pool, TempPools.in(mode).memoryLimit(limit))) {
      DurableLongMap map = store.orderedMap("map");
      // The first rounds fill the map, and the others update it at random.
      for (int round = 0; round < 2 * rounds; round++) {
        int number = round;
        Threads.run(
            threads,
            thread -> {
              SplittableRandom random = new SplittableRandom(number * threads + thread);
              int each = keys / threads / rounds;
              IntStream places =
                  number < rounds
                      ? IntStream.range(number * each, (number + 1) * each)
                      : random.ints(each / 64, 0, keys / threads);
              long[] batch = places.mapToLong(place -> (long) place * threads + thread).toArray();
              long[] fresh = random.longs(batch.length).toArray();
              map.putAll(batch, fresh);
              IntStream.range(0, batch.length).forEach(i -> values[(int) batch[i]] = fresh[i]);
            });
        used.accept(anonymousBytes(pool));
      }
      assertThat(store.statistics().liveBytes()).isGreaterThanOrEqualTo(10 * limit);
      assertThat(IntStream.range(0, keys).filter(key -> map.get(key) != values[key])).isEmpty();
      used.accept(anonymousBytes(pool));
    }
    assertThat(used.getMax()).isBetween(limit / 8, limit + (long) threads * PoolBytes.BLOCK);
    try (Store store = Store.open(pool, TempPools.FAST)) {
      DurableLongMap map = store.orderedMap("map");
      assertThat(IntStream.range(0, keys).filter(key -> map.get(key) != values[key])).isEmpty();
    }
  }

  @Test
  void aPoolTooLargeForTheLimitOnDataWorksWithoutALog() {
    List<String> wrapper = new ArrayList<>(Faults.wrapper());
    wrapper.addAll(List.of("sh", "-c", "ulimit -d 1048576 && exec \"$@\"", "sh"));
    String log = "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn";
    try (ChildJvm child = Scenario.start(wrapper, LittleData.class, folder, "-Xmx64m", log)) {
      child.finish();
      assertThat(child.errors().lines().filter(line -> line.contains("has no log")))
          .hasSize(2 * TempPools.LOGGED.size())
          .allMatch(line -> line.contains("ulimit -d"));
    }
  }

  static class LittleData extends Scenario {
    @Override
    void run(Path folder) {
      Faults.keepSparse();
      for (Durability mode : TempPools.LOGGED) {
        // The first would fit under the limit, and leave no room for a list's volatile halves.
        run(folder.resolve("smaller " + mode), mode, 700 * MIB);
        run(folder.resolve("larger " + mode), mode, 1280 * MIB);
      }
    }

    private static void run(Path pool, Durability mode, long size) {
      try (Store store = Store.create(pool, TempPools.in(mode).fixedSize(size))) {
        assertThat(store.durability()).isEqualTo(Durability.SYNC);
        assertThat(pool).hasSize(size);
        store.hashMap("map").put(1, 2);
        store.list("list", Algorithm.SOFT).add(1);
        store.sync();
      }
      try (Store store = Store.open(pool, TempPools.FAST)) {
        assertThat(store.hashMap("map").get(1)).isEqualTo(2);
      }
    }
  }

  @Test
  void aDiskWithRoomForThePoolAloneWorksWithoutALog() {
    Scenario.pass(Faults.wrapper(), NoRoom.class, folder);
  }

  static class NoRoom extends Scenario {
    @Override
    void run(Path folder) {
      Faults.limitDisk(2 * MIB);
      for (Durability mode : TempPools.LOGGED) {
        Path pool = folder.resolve(mode.name());
        try (Store store = Store.create(pool, TempPools.in(mode).fixedSize(MIB))) {
          assertThat(store.durability()).isEqualTo(Durability.SYNC);
          assertThat(pool).hasSize(MIB);
          store.hashMap("map").put(1, 2);
        }
      }
      // With room for the log but for nothing more, a refusal to grow leaves the store working.
      Faults.limitDisk(6 * MIB);
      for (Durability mode : TempPools.LOGGED) {
        try (Store store = Store.open(folder.resolve(mode.name()), TempPools.in(mode))) {
          assertThat(store.durability()).isEqualTo(mode);
          assertThatThrownBy(() -> store.grow(8 * MIB)).isInstanceOf(PoolFullException.class);
          assertThat(store.hashMap("map").getAndPut(1, 3, 0)).isEqualTo(2);
          store.sync();
        }
      }
    }
  }

  @Test
  void aStoreThatGetsItsLogByCompactingStillWaitsForTheDisk() {
    Scenario.pass(Faults.wrapper(), RoomAfterAll.class, folder);
  }

  static class RoomAfterAll extends Scenario {
    @Override
    void run(Path folder) {
      Faults.limitDisk(9 * MIB);
      Store store = Store.create(folder.resolve("pool"), TempPools.in(Durability.BUFFERED));
      DurableLongMap map = store.hashMap("map");
      map.put(1, 2);
      assertThat(store.compact()).isPositive();
      assertThat(store.durability()).isEqualTo(Durability.SYNC);
      Faults.failSync(0);
      assertThatThrownBy(() -> map.put(1, 3)).isInstanceOf(PerdureException.class);
      assertThatThrownBy(store::close).isInstanceOf(PerdureException.class);
    }
  }

  @Test
  void hundredsOfIdleStoresCostNothingAndLetTheJvmExit() {
    Scenario.pass(Faults.wrapper(), IdleCrowd.class, folder);
    try (Store store = Store.open(folder.resolve("pool 1"), TempPools.FAST)) {
      assertThat(store.recovery().recovered()).isTrue();
      assertThat(store.hashMap("map").get(1)).isEqualTo(2);
    }
  }

  static class IdleCrowd extends Scenario {
    /** They are never closed, and must not be collected. */
    private static final List<Store> STORES = new CopyOnWriteArrayList<>();

    @Override
    void run(Path folder) throws IOException, InterruptedException {
      Faults.keepSparse();
      Path model = folder.resolve("model");
      try (Store store = Store.create(model, TempPools.FAST.fixedSize(256 << 10))) {
        store.hashMap("map").put(1, 1);
      }
      Set<Thread> before = Thread.getAllStackTraces().keySet();
      for (int i = 0; i < 400; i++) {
        Files.copy(model, folder.resolve("pool " + i));
      }
      Threads.run(
          8,
          thread -> {
            StoreOptions options = TempPools.in(TempPools.LOGGED.get(thread % 2));
            for (int i = thread; i < 400; i += 8) {
              STORES.add(Store.open(folder.resolve("pool " + i), options));
            }
          });
      STORES.forEach(store -> store.hashMap("map").put(1, 2));
      Thread.sleep(200);
      assertThat(Thread.getAllStackTraces().keySet())
          .filteredOn(thread -> !before.contains(thread))
          .hasSizeBetween(1, 40)
          .allMatch(Thread::isDaemon);

      // The threads that did the work end after a while, and the one that is left sleeps.
      Threads.await("the workers to end", () -> switches().size() == 1);
      List<String> switches = switches();
      List<String> written = written();
      Thread.sleep(500);
      assertThat(switches()).isEqualTo(switches);
      assertThat(written()).isEqualTo(written);
    }

    /** For each of Perdure's threads, its state and how often it has left the processor. */
    private static List<String> switches() {
      Path tasks = Path.of("/proc/self/task");
      return HostTools.names(tasks).stream()
          .map(task -> lines(tasks.resolve(task).resolve("status"), "Name|State|.*ctxt_switches"))
          .map(List::toString)
          .filter(status -> status.contains("perdure"))
          .toList();
    }

    private static List<String> written() {
      List<String> counts = lines(Path.of("/proc/self/io"), "wchar|write_bytes");
      assertThat(counts).hasSize(2);
      return counts;
    }

    private static List<String> lines(Path file, String labels) {
      try (Stream<String> lines = Files.lines(file)) {
        return lines.filter(line -> line.matches("(" + labels + "):.*")).toList();
      } catch (IOException | UncheckedIOException threadHasEnded) {
        return List.of();
      }
    }
  }

  /**
   * The bytes of the pages that this process has copied from a file. Its dirty private pages would
   * also count those of the page cache that a checkpoint has written.
   */
  private static long anonymousBytes(Path file) throws IOException {
    long kibibytes = 0;
    boolean inFile = false;
    for (String line : Files.readAllLines(Path.of("/proc/self/smaps"))) {
      // The name of a new pool's file is still its temporary one.
      inFile =
          line.startsWith("VmFlags:") ? false : inFile || line.contains(file.getParent() + "/");
      if (inFile && line.startsWith("Anonymous:")) {
        kibibytes += Long.parseLong(line.replaceAll("\\D", ""));
      }
    }
    return kibibytes << 10;
  }
}
