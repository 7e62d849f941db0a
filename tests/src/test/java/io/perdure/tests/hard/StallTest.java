package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.Durability;
import io.perdure.PoolFullException;
import io.perdure.lists.core.LongStructure;
import io.perdure.lists.core.Op;
import io.perdure.lists.core.Type;
import io.perdure.recovery.Engine;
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
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a thread holds back by stalling at the flush of its insert, and what it does not. */
class StallTest {
  private static final long SIZE = 256 << 10;

  @AutoClose private final TempPools pools = new TempPools();
  private final Path pool = pools.newPath();
  private final AtomicBoolean armed = new AtomicBoolean();
  private final CompletableFuture<Void> stalled = new CompletableFuture<>();
  private final CompletableFuture<Void> resumed = new CompletableFuture<>();
  private final Engine engine = open();

  @AfterEach
  void resume() {
    resumed.complete(null);
    engine.close();
    TempPools.assertSound(pool);
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "BYTES")
  void notTheOperationsOfOthersEvenOnItsKey(Type type) {
    LongStructure structure = stallIn(type);
    structure.hits(Op.INSERT, 1, 1);
    for (long key = 1; key < 50; key++) {
      assertThat(structure.hits(Op.INSERT, key + 1, key)).isFalse();
      assertThat(structure.hits(Op.REMOVE, key, 0)).isTrue();
    }
    engine.pool().grow(2 * SIZE);
    engine.findOrCreate("new", type);
  }

  @Test
  void theReuseOfRemovedNodes() {
    LongStructure structure = stallIn(Type.PD);
    Runnable churn =
        () -> {
          for (int i = 0; i < 10_000; i++) {
            structure.hits(Op.INSERT, 2, 2);
            structure.hits(Op.REMOVE, 2, 0);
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
    engine.findOrCreate("other", Type.HASH);
    assertWaitsForTheStall(() -> engine.drop("other"));
  }

  @Test
  void closing() {
    assertWaitsForTheStall(engine::close);
  }

  private void assertWaitsForTheStall(Runnable action) {
    stallIn(Type.PD);
    CompletableFuture<Void> waiting =
        CompletableFuture.runAsync(action, Thread.ofPlatform()::start);
    assertThatThrownBy(() -> waiting.get(200, TimeUnit.MILLISECONDS))
        .isInstanceOf(TimeoutException.class);
    resumed.complete(null);
    waiting.join();
  }

  private LongStructure stallIn(Type type) {
    LongStructure structure = (LongStructure) engine.findOrCreate("stalled", type);
    // The first insert would stall while it prepares a chunk.
    structure.hits(Op.INSERT, 0, 0);
    armed.set(true);
    Thread.ofPlatform().daemon().start(() -> structure.hits(Op.INSERT, 1, 1));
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
            if (armed.getAndSet(false)) {
              stalled.complete(null);
              resumed.join();
            }
          }
        };
    return Engine.open(new ForwardingMedium(medium, memory), SIZE);
  }
}
