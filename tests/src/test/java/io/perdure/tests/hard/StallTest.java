package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.Durability;
import io.perdure.PoolFullException;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Op;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.linked.LinkedListType;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.recovery.Recovery;
import io.perdure.recovery.StructureTypes;
import io.perdure.runtime.Activity;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.ForwardingMemory;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.spi.Memory;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What a thread holds back by stalling in its insert, and what it does not. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class StallTest {
  private static final long SIZE = 256 << 10;
  private static final long MOST_SIZE = 4 * SIZE;

  @AutoClose private final TempPools pools = new TempPools();
  private final Path pool = pools.newPath();
  private final AtomicInteger flushesUntilStall = new AtomicInteger();
  private final AtomicInteger casesUntilStall = new AtomicInteger();
  private volatile long lineToStallAt = -1;
  private final CompletableFuture<Void> stalled = new CompletableFuture<>();
  private final CompletableFuture<Void> resumed = new CompletableFuture<>();
  private final Engine engine = open();

  @AfterEach
  void resume() {
    resumed.complete(null);
    engine.close();
    TempPools.assertSound(pool);
  }

  /** No insert flushes more than twice: a node or a record, and then the link to it. */
  static Stream<Arguments> stalls() {
    return StructureTypes.all().stream()
        .flatMap(type -> Stream.of(Arguments.of(type, 1), Arguments.of(type, 2)));
  }

  @ParameterizedTest
  @MethodSource("stalls")
  void notTheOperationsOfOthersEvenOnItsKey(StructureType<?> type, int flush) {
    EngineTable structure = stallIn(type, flush);
    structure.update(Op.INSERT, 1, 1);
    for (int key = 1; key < 50; key++) {
      assertThat(structure.get(key)).isEqualTo(1);
      assertThat(structure.update(Op.INSERT, key + 1, 1)).isZero();
      assertThat(structure.update(Op.REMOVE, key, 0)).isEqualTo(1);
    }
    engine.pool().grow(2 * SIZE);
    engine.findOrCreate("new", type);
  }

  /** Where a thread is in the rebuild of a leaf. */
  enum Step {
    FREEZING,
    WRITING,
    PERSISTING_THE_ROOT
  }

  static Stream<Arguments> rebuilds() {
    return Subject.blockMaps().stream()
        .flatMap(map -> Stream.of(Step.values()).map(step -> Arguments.of(map.type(), step)));
  }

  @ParameterizedTest
  @MethodSource("rebuilds")
  void notTheOperationsOnTheLeafThatItRebuilds(StructureType<?> type, Step step) {
    engine.pool().grow(MOST_SIZE);
    EngineTable map = EngineTable.of(engine, "stalled", type);
    AtomicInteger keys = new AtomicInteger();
    while (keys.get() < 100) {
      map.update(Op.INSERT, keys.getAndIncrement(), 1);
    }
    lineToStallAt = step == Step.PERSISTING_THE_ROOT ? map.structure().entry().head() : -1;
    Runnable inserts =
        () -> {
          for (; !stalled.isDone(); keys.incrementAndGet()) {
            // Only an insert that rebuilds takes so many.
            casesUntilStall.set(step == Step.FREEZING ? 50 : 0);
            flushesUntilStall.set(step == Step.WRITING ? 20 : 0);
            map.update(Op.INSERT, keys.get(), 1);
          }
        };
    CompletableFuture<Void> inserting =
        CompletableFuture.runAsync(inserts, Thread.ofPlatform().daemon()::start);
    stalled.join();
    lineToStallAt = -1;

    // These split the leaf and merge it again, and leave only the stalled key.
    int own = keys.get();
    assertThat(IntStream.range(0, own)).allMatch(key -> map.get(key) == 1);
    assertThat(IntStream.range(own, 1000)).allMatch(key -> map.update(Op.INSERT, key, 2) == 0);
    assertThat(IntStream.range(0, 1000))
        .allMatch(key -> key == own || map.update(Op.REMOVE, key, 0) != 0);
    resumed.complete(null);
    inserting.join();
    assertThat(map.get(own)).isEqualTo(2);
    assertThat(map.structure().size()).isEqualTo(1);
  }

  @Test
  void aBatchThatLosesTheRootMeanwhileStillSharesItsPsyncs() {
    engine.pool().grow(MOST_SIZE);
    LongMap map = (LongMap) engine.findOrCreate("stalled", BlockMapType.ORDERED);
    long[] keys = LongStream.range(0, 5000).toArray();
    flushesUntilStall.set(20);
    CompletableFuture<Integer> batch =
        CompletableFuture.supplyAsync(
            () -> map.updateAll(Op.PUT, keys, keys, keys.length),
            Thread.ofPlatform().daemon()::start);
    stalled.join();
    assertThat(map.updateAll(Op.PUT, new long[] {-1}, keys, 1)).isOne();
    resumed.complete(null);
    assertThat(batch.join()).isEqualTo(keys.length);
    assertThat(map.size()).isEqualTo(keys.length + 1);
    assertThat(engine.pool().psyncs(Activity.INSERT)).isBetween(1L, 20L);
  }

  @Test
  void theReuseOfRemovedNodes() {
    EngineTable structure = stallIn(LinkedListType.PD, 1);
    Runnable churn =
        () -> {
          for (int i = 0; i < 10_000; i++) {
            structure.update(Op.INSERT, 2, 1);
            structure.update(Op.REMOVE, 2, 0);
          }
        };
    assertThatThrownBy(churn::run)
        .isInstanceOf(PoolFullException.class)
        .hasMessageContaining("wait for an operation that is stalled");
    resumed.complete(null);
    engine.pool().awaitRunning();
    churn.run();
  }

  @Test
  void dropping() {
    engine.findOrCreate("other", BlockMapType.HASH);
    assertWaitsForTheStall(() -> engine.drop("other"));
  }

  @Test
  void closing() {
    assertWaitsForTheStall(engine::close);
  }

  @Test
  void compacting() {
    assertWaitsForTheStall(engine::compact);
  }

  private void assertWaitsForTheStall(Runnable action) {
    stallIn(LinkedListType.PD, 1);
    CompletableFuture<Void> waiting =
        CompletableFuture.runAsync(action, Thread.ofPlatform()::start);
    assertThatThrownBy(() -> waiting.get(200, TimeUnit.MILLISECONDS))
        .isInstanceOf(TimeoutException.class);
    resumed.complete(null);
    waiting.join();
  }

  /** Returns once an insert of key 1 is stalled at this flush, or at its last if it has fewer. */
  private EngineTable stallIn(StructureType<?> type, int flush) {
    EngineTable structure = EngineTable.of(engine, "stalled", type);
    // The first insert would stall while it prepares a chunk. The second counts the flushes.
    structure.update(Op.INSERT, -1, 1);
    flushesUntilStall.set(0);
    structure.update(Op.INSERT, 0, 1);
    int flushes = -flushesUntilStall.get();
    assertThat(flushes).isBetween(1, 2);
    flushesUntilStall.set(Math.min(flush, flushes));
    Thread.ofPlatform().daemon().start(() -> structure.update(Op.INSERT, 1, 1));
    stalled.join();
    return structure;
  }

  private Engine open() {
    Store.create(pool, TempPools.FAST.fixedSize(SIZE)).close();
    MappedMedium medium = MappedMedium.open(pool, Durability.PROCESS, MOST_SIZE);
    Memory memory =
        new ForwardingMemory(medium.pool()) {
          @Override
          public void flush(long offset) {
            stallIf(flushesUntilStall.decrementAndGet() == 0 || offset == lineToStallAt);
          }

          @Override
          public boolean cas(long offset, long expected, long value) {
            stallIf(casesUntilStall.decrementAndGet() == 0);
            return super.cas(offset, expected, value);
          }

          private void stallIf(boolean due) {
            if (due) {
              stalled.complete(null);
              resumed.join();
            }
          }
        };
    return Recovery.open(new ForwardingMedium(medium, memory), SIZE);
  }
}
