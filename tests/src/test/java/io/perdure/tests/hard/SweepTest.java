package io.perdure.tests.hard;

import static io.perdure.tests.hard.Stock.TENTH;
import static io.perdure.tests.hard.Stock.WHOLE;
import static io.perdure.tests.support.TempPools.FAST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.Durability;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.Op;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.recovery.Recovery;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Medium;
import io.perdure.runtime.Pool;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.spi.Space;
import io.perdure.store.Store;
import io.perdure.store.internal.StoreAccess;
import io.perdure.tests.contract.Meter;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.MethodSource;

/** After a crash the maps answer at once, and the sweep does the rest behind them. */
class SweepTest {
  private static final String ALLOCATORS = "io.perdure.tests.support.TempPools#ALLOCATORS";
  private static final int MIB = 1 << 20;

  @AutoClose private final TempPools pools = new TempPools();

  /** The operation that keeps the sweep of {@link #openInSweep} from its end. */
  private Guard stalled;

  @ParameterizedTest
  @FieldSource(ALLOCATORS)
  void theFirstAnswersReadNoMoreOfALargerPool(String allocator) {
    int few = linesUntilAnswers(allocator, new Stock(400, 1));
    int many = linesUntilAnswers(allocator, new Stock(8000, 1));
    assertThat(many).isLessThan(2 * few);
  }

  private int linesUntilAnswers(String allocator, Stock stock) {
    Store store = stock.putInto(pools.create(FAST.allocator(allocator).fixedSize(12 * MIB)));
    try (Meter meter = Meter.ofReads(pools.crashCopy(store))) {
      for (Subject subject : Subject.blockMaps()) {
        EngineTable map = table(meter.engine, subject);
        assertThat(map.get(-1)).isZero();
        assertThat(map.update(Op.PUT, -1, 1)).isZero();
      }
      int lines = meter.takeLinesRead();
      meter.engine.pool().finishSweep(true);
      assertThat(meter.takeLinesRead())
          .as("the lines that the sweep reads")
          .isGreaterThan(2 * stock.keys());
      return lines;
    }
  }

  /** With no thread to sweep, every update here comes before the count. */
  @ParameterizedTest
  @MethodSource(Subject.BLOCK_MAPS)
  void updatesBeforeTheCountChangeTheSizeAndNotTheReport(Subject subject) {
    Store store = pools.create(FAST);
    EngineTable before = table(StoreAccess.engine(store), subject);
    for (int key = 0; key < 2000; key++) {
      before.update(Op.PUT, key, 1);
    }
    Path pool = pools.crashCopy(store);
    Recovery.Opened opened = openWithoutSweeper(pool);
    try (Engine engine = opened.engine()) {
      EngineTable map = table(engine, subject);
      for (int key = 0; key < 1000; key++) {
        assertThat(map.update(Op.REMOVE, key, 0)).isEqualTo(1);
      }
      for (int key = 2000; key < 2400; key++) {
        assertThat(map.update(Op.PUT, key, 1)).isZero();
      }
      assertThat(engine.pool().sweep().isPending()).isTrue();
      assertThat(opened.keys()).isEqualTo(2000);
      assertThat(map.structure().size()).isEqualTo(1400);
    }
    TempPools.assertSound(pool);
  }

  @ParameterizedTest
  @FieldSource(ALLOCATORS)
  void leakedSpaceComesBackByItself(String allocator) {
    Store original = WHOLE.putInto(pools.create(FAST.allocator(allocator)));
    Guard reader = pool(original).enter();
    Path left = pools.crashCopy(TENTH.leaveIn(original));
    reader.exit();

    Store store = pools.open(left);
    assertThat(store.recovery().totalDuration())
        .isGreaterThanOrEqualTo(store.recovery().duration());
    // Unlike the store's statistics, this does not finish the sweep itself.
    assertThat(pool(store).occupancy().usage().live()).isEqualTo(original.statistics().liveBytes());
    TENTH.assertHeldBy(store);
  }

  enum Event {
    NOTHING,
    CRASH,
    CLOSE,
    DROP,
    COMPACT
  }

  static Stream<Arguments> events() {
    return Stream.of(Event.values())
        .flatMap(event -> TempPools.ALLOCATORS.stream().map(name -> Arguments.of(event, name)));
  }

  @ParameterizedTest
  @MethodSource("events")
  void nothingIsLostOrLeakedWhateverHappensInTheSweep(Event event, String allocator) {
    Store original = WHOLE.putInto(pools.create(FAST.allocator(allocator)));
    Subject extra = Subject.SORTED.named("extra");
    extra.open(original).asMap().putAll(TENTH.entries());
    Store store = TENTH.leaveIn(openInSweep(original));
    TENTH.assertHeldBy(store);

    Path left = event == Event.CRASH ? pools.crashCopy(store) : pools.path(store);
    Runnable action =
        switch (event) {
          case NOTHING, CRASH -> () -> {};
          case CLOSE -> store::close;
          case DROP -> () -> assertThat(store.drop(extra.name())).isTrue();
          case COMPACT -> () -> assertThat(store.compact()).isPositive();
        };
    CompletableFuture<Void> acting = CompletableFuture.runAsync(action, Thread.ofPlatform()::start);
    stalled.exit();
    acting.join();
    assertThat(store.recovery().keys()).isEqualTo(4L * WHOLE.keys() + TENTH.entries().size());
    store.close();

    Store last = pools.open(left);
    assertThat(last.recovery().recovered()).isEqualTo(event == Event.CRASH);
    TENTH.assertHeldBy(last);
    Table table = extra.open(pools.reopen(last));
    assertThat(table.size()).isEqualTo(event == Event.DROP ? 0 : TENTH.entries().size());
  }

  /** Each crash leaks a value that had been replaced, and comes before anyone asks for a sweep. */
  @ParameterizedTest
  @FieldSource(ALLOCATORS)
  void manyCrashesInARowDoNotGrowTheFile(String allocator) throws IOException {
    Store store = TENTH.putInto(pools.create(FAST.allocator(allocator)));
    Path pool = pools.crashCopy(store);
    long size = Files.size(pool);
    for (long written = 0; written < 2 * size; written += MIB) {
      Path left = pool;
      try (Engine engine = openWithoutSweeper(left).engine()) {
        ByteMap map = engine.findOrCreate("large", BlockMapType.BYTES);
        map.update(Op.PUT, new byte[1], null, new byte[MIB], false);
        pool = Files.copy(left, pools.newPath());
      }
      Files.delete(left);
    }
    assertThat(pool).hasSize(size);
    TENTH.assertHeldBy(pools.reopen(pools.open(pool)));
  }

  @ParameterizedTest
  @FieldSource(ALLOCATORS)
  void theFirstUpdateOfAFullPoolGetsWhatTheCrashLeaked(String allocator) {
    Store store = pools.create(FAST.allocator(allocator).fixedSize(MIB));
    int count = Filling.of(Subject.SORTED.open(store)).count();
    Path pool = crashLeakingHalf(store, count);

    try (Engine engine = openWithoutSweeper(pool).engine()) {
      ByteMap map = engine.findOrCreate(Subject.SORTED.name(), BlockMapType.SORTED);
      map.update(Op.PUT, new byte[1], null, new byte[MIB / 8], false);
      assertThat(map.size()).isEqualTo(count / 2 + 1);
    }
    TempPools.assertSound(pool);
    assertThat(pool).hasSize(MIB);
  }

  @Test
  void anUpdateThatNeedsWhatTheCrashLeakedWaitsForAStalledSweep() {
    Store store = pools.create(FAST.fixedSize(MIB));
    int count = Filling.of(Subject.SORTED.open(store)).count();
    Path pool = crashLeakingHalf(store, count);

    Medium file = MappedMedium.open(pool, Durability.PROCESS, MIB);
    AtomicBoolean patient = new AtomicBoolean();
    AtomicInteger waits = new AtomicInteger();
    int manyWaits = 100;
    Medium medium =
        new ForwardingMedium(file, file.pool()) {
          @Override
          public boolean pause(int attempt) {
            if (patient.get() && waits.incrementAndGet() == manyWaits) {
              stalled.exit();
            }
            return patient.get();
          }
        };
    try (Engine engine = Recovery.open(medium, Allocators::find, MIB, phase -> {}).engine()) {
      ByteMap map = engine.findOrCreate(Subject.SORTED.name(), BlockMapType.SORTED);
      Runnable put = () -> map.update(Op.PUT, new byte[1], null, new byte[MIB / 8], false);
      stalled = engine.pool().enter();
      try {
        assertThatThrownBy(put::run)
            .hasMessageContaining("a crash has left waits for an operation");
        patient.set(true);
        put.run();
      } finally {
        if (waits.get() < manyWaits) {
          stalled.exit();
        }
      }
      assertThat(map.size()).isEqualTo(count / 2 + 1);
    }
    TempPools.assertSound(pool);
  }

  @Test
  void damageThatShowsAtTheEndOfTheSweepDoesNotPreventADrop() {
    Path pool = pools.crashCopy(TENTH.putInto(pools.create(FAST)));
    try (Engine engine = openWithoutSweeper(pool).engine()) {
      // As when two damaged slots name one record, and both are removed.
      Guard remover = engine.pool().enter();
      long record = remover.lines.allocate(Space.DATA, 1);
      remover.lines.retire(record);
      remover.lines.retire(record);
      // This moves the thread to another slot, so only the sweep's last step frees the record.
      engine.pool().enter().exit();
      remover.exit();

      assertThat(engine.drop(Subject.SORTED.name())).isTrue();
      assertThat(engine.pool().sweep().damage()).hasMessageContaining("held free lines");
    }
    TempPools.audit(pool);
  }

  /** Removes every other key of a filled sorted map, and crashes before their space is reused. */
  private Path crashLeakingHalf(Store store, int count) {
    Table table = Subject.SORTED.open(store);
    Guard reader = pool(store).enter();
    for (long key = -count; key < 0; key += 2) {
      table.remove(key);
    }
    Path pool = pools.crashCopy(store);
    reader.exit();
    return pool;
  }

  /** Opens a crash copy, and starts an operation before the sweep has ended. */
  private Store openInSweep(Store original) {
    for (int attempt = 0; attempt < 100; attempt++) {
      Store store = pools.open(pools.crashCopy(original));
      stalled = pool(store).enter();
      if (pool(store).sweep().isPending()) {
        return store;
      }
      stalled.exit();
      store.close();
    }
    throw new AssertionError("opening waits for the sweep");
  }

  private static Recovery.Opened openWithoutSweeper(Path pool) {
    long capacity = MappedMedium.DEFAULT_CAPACITY;
    MappedMedium medium = MappedMedium.open(pool, Durability.PROCESS, capacity);
    return Recovery.open(medium, Allocators::find, capacity, phase -> {});
  }

  private static EngineTable table(Engine engine, Subject subject) {
    return EngineTable.of(engine, subject.name(), subject.type());
  }

  private static Pool pool(Store store) {
    return StoreAccess.engine(store).pool();
  }
}
