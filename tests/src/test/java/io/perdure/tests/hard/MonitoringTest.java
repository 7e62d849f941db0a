package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.store.Counters;
import io.perdure.store.DurableLongMap;
import io.perdure.store.Statistics;
import io.perdure.store.Store;
import io.perdure.store.internal.StoreAccess;
import io.perdure.tests.support.ChildJvm;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The counters of a store, and its events for the Flight Recorder. */
class MonitoringTest {
  private static final long MIB = 1 << 20;

  @AutoClose private final TempPools pools = new TempPools();

  @Test
  void lagMovesFromTheLogToTheCheckpointAndThenGoes() {
    Store store = pools.create(TempPools.UNHURRIED.fixedSize(MIB));
    DurableLongMap map = store.hashMap("map");
    map.put(1, 1);
    store.sync();
    Counters synced = store.counters();
    assertThat(synced.logLagBytes()).isZero();

    map.put(2, 2);
    Counters staged = store.counters();
    assertThat(staged.logLagBytes()).isPositive();
    assertThat(staged.checkpointLagBytes()).isEqualTo(synced.checkpointLagBytes());

    store.sync();
    assertThat(store.counters().logLagBytes()).isZero();
    assertThat(store.counters().checkpointLagBytes())
        .isGreaterThan(synced.checkpointLagBytes() + staged.logLagBytes());

    // The log moves out of the way of this growth, after a checkpoint.
    long before = store.counters().checkpointLagBytes();
    store.grow(3 * MIB);
    assertThat(store.counters().checkpointLagBytes()).isLessThan(before);
  }

  @Test
  void psyncsRetriesAndRetiredBytesAreCountedBesideAStalledOperation() {
    Store store = pools.create(MIB);
    Pool pool = StoreAccess.engine(store).pool();
    Table table = Subject.BYTES.open(store);
    LongStream.range(0, 100).forEach(key -> table.add(key, key));
    Guard stalled = pool.enter();
    try {
      LongStream.range(0, 100).forEach(table::remove);
      pool.countRetry();
      assertThat(store.counters().retiredBytes()).isGreaterThanOrEqualTo(100 * 64);
    } finally {
      stalled.exit();
    }
    Statistics statistics = store.statistics();
    Counters counters = store.counters();
    assertThat(counters.psyncs())
        .isGreaterThanOrEqualTo(200)
        .isEqualTo(
            statistics.searchPsyncs() + statistics.updatePsyncs() + statistics.allocatorPsyncs());
    assertThat(counters)
        .hasToString(
            counters.psyncs()
                + " psyncs, 1 retries; bytes: 0 log lag, 0 checkpoint lag, 0 retired");
  }

  @Test
  void countersCanBeReadWhileTheLogMovesAndEnds() {
    Store store = pools.create(TempPools.UNHURRIED);
    AtomicBoolean closed = new AtomicBoolean();
    Threads.run(
        2,
        thread -> {
          if (thread == 0) {
            try (store) {
              store.hashMap("map").put(1, 1);
              store.grow(12 * MIB);
              store.compact();
            } finally {
              closed.set(true);
            }
          }
          do {
            assertThat(store.counters().logLagBytes()).isBetween(0L, MIB);
          } while (!closed.get());
        });
  }

  @Test
  void aRecordingHasEachEvent(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("events.jfr");
    try (Recording recording = new Recording()) {
      recording.enable("io.perdure.SlowSync").withThreshold(Duration.ZERO);
      recording.start();
      Life.main(folder.toString());
      recording.stop();
      recording.dump(file);
    }
    List<RecordedEvent> events = RecordingFile.readAllEvents(file);
    Path pool = folder.resolve("pool");
    Path crashed = folder.resolve("crashed");
    assertThat(select(events, "Growth", pool))
        .singleElement()
        .matches(event -> event.getLong("oldBytes") == MIB && event.getLong("newBytes") == 3 * MIB);
    assertThat(select(events, "Checkpoint", pool))
        .anyMatch(event -> event.getLong("writtenBytes") >= 4096);
    assertThat(select(events, "SlowSync", pool))
        .allMatch(event -> event.getLong("rangeBytes") > 0 && event.getDuration().isPositive())
        .extracting(event -> event.getString("target"))
        .containsOnly("log", "pool");
    assertThat(select(events, "Recovery", pool)).isEmpty();
    assertThat(select(events, "Recovery", crashed))
        .singleElement()
        .matches(event -> event.getLong("poolBytes") == 3 * MIB && event.getBoolean("readOnly"));
    assertThat(select(events, "Sweep", crashed))
        .singleElement()
        .matches(event -> event.getLong("keys") == 1);
    assertThat(select(events, "SlowSync", crashed)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"java.base", "java.base,jdk.jfr"})
  void withoutARecordingNoEventIsLoadedAndTheModuleIsNotNeeded(
      String modules, @TempDir Path folder) {
    List<String> options = List.of("--limit-modules=" + modules, "-Xlog:class+load");
    try (ChildJvm child = ChildJvm.start(ChildJvm.command(options, Life.class, folder))) {
      assertThat(child.finish())
          .anyMatch(line -> line.contains("io.perdure.runtime.events.Timing"))
          .filteredOn(line -> line.contains(" jdk.jfr.") || line.contains("PoolEvent"))
          .allMatch(line -> line.contains(" jdk.jfr.FlightRecorder "));
    }
  }

  /** Does each thing that has an event. */
  static class Life {
    public static void main(String... arguments) throws IOException {
      Path pool = Path.of(arguments[0], "pool");
      Path crashed = Path.of(arguments[0], "crashed");
      try (Store store = Store.create(pool, TempPools.UNHURRIED.fixedSize(MIB))) {
        store.hashMap("map").put(1, 1);
        store.grow(3 * MIB);
        Files.copy(pool, crashed);
      }
      try (Store store = Store.open(crashed, TempPools.FAST.readOnly())) {
        store.recovery().totalDuration();
      }
    }
  }

  private static List<RecordedEvent> select(List<RecordedEvent> events, String name, Path pool) {
    return events.stream()
        .filter(event -> event.getEventType().getName().equals("io.perdure." + name))
        .filter(event -> event.getString("pool").equals(pool.toString()))
        .toList();
  }
}
