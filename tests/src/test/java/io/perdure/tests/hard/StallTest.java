package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.Durability;
import io.perdure.PoolFullException;
import io.perdure.checker.subject.CheckedStructure;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.Op;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.linked.LinkedListType;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.recovery.Recovery;
import io.perdure.recovery.StructureTypes;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.ForwardingMemory;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.spi.Memory;
import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What a thread holds back by stalling at a flush of its insert, and what it does not. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class StallTest {
  private static final long SIZE = 256 << 10;

  @AutoClose private final TempPools pools = new TempPools();
  private final Path pool = pools.newPath();
  private final AtomicInteger flushesUntilStall = new AtomicInteger();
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
    CheckedStructure structure = stallIn(type, flush);
    structure.update(Op.INSERT, 1, 0, 1);
    for (int key = 1; key < 50; key++) {
      assertThat(structure.get(key)).isEqualTo(1);
      assertThat(structure.update(Op.INSERT, key + 1, 0, 1)).isZero();
      assertThat(structure.update(Op.REMOVE, key, 0, 0)).isEqualTo(1);
    }
    engine.pool().grow(2 * SIZE);
    engine.findOrCreate("new", type);
  }

  @Test
  void theReuseOfRemovedNodes() {
    CheckedStructure structure = stallIn(LinkedListType.PD, 1);
    Runnable churn =
        () -> {
          for (int i = 0; i < 10_000; i++) {
            structure.update(Op.INSERT, 2, 0, 1);
            structure.update(Op.REMOVE, 2, 0, 0);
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
  private CheckedStructure stallIn(StructureType<?> type, int flush) {
    CheckedStructure structure =
        CheckedStructure.of(
            engine.findOrCreate("stalled", type), PoolSubject.searches(type).getFirst());
    // The first insert would stall while it prepares a chunk. The second counts the flushes.
    structure.update(Op.INSERT, -1, 0, 1);
    flushesUntilStall.set(0);
    structure.update(Op.INSERT, 0, 0, 1);
    int flushes = -flushesUntilStall.get();
    assertThat(flushes).isBetween(1, 2);
    flushesUntilStall.set(Math.min(flush, flushes));
    Thread.ofPlatform().daemon().start(() -> structure.update(Op.INSERT, 1, 0, 1));
    stalled.join();
    return structure;
  }

  private Engine open() {
    Store.create(pool, TempPools.FAST.fixedSize(SIZE)).close();
    MappedMedium medium = MappedMedium.open(pool, Durability.PROCESS, 2 * SIZE);
    Memory memory =
        new ForwardingMemory(medium.pool()) {
          @Override
          public void flush(long offset) {
            if (flushesUntilStall.decrementAndGet() == 0) {
              stalled.complete(null);
              resumed.join();
            }
          }
        };
    return Recovery.open(new ForwardingMedium(medium, memory), SIZE);
  }
}
