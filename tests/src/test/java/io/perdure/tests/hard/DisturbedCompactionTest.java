package io.perdure.tests.hard;

import static io.perdure.tests.hard.Stock.TENTH;
import static io.perdure.tests.hard.Stock.WHOLE;
import static io.perdure.tests.support.TempPools.FAST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.Durability;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Op;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.recovery.Recovery;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.ForwardingMemory;
import io.perdure.runtime.Medium;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.spi.Allocator;
import io.perdure.spi.AllocatorProvider;
import io.perdure.spi.Memory;
import io.perdure.spi.Region;
import io.perdure.store.Store;
import io.perdure.tests.support.PaddedLongs;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Something goes wrong at one chosen step of a compaction. */
class DisturbedCompactionTest {
  private static final long LIMIT = 64 << 20;

  @AutoClose private final TempPools pools = new TempPools();
  private Engine engine;

  @Test
  void aFailureWhileTheAllocatorIsReplacedStopsUpdatesAndLosesNothing() {
    Store store = pools.create(TempPools.FAST);
    store.hashMap("map").put(1, 2);
    Path pool = pools.path(store);
    store.close();
    List<Runnable> meanwhile = new ArrayList<>();
    AllocatorProvider once =
        new AllocatorProvider() {
          private boolean used;

          @Override
          public String name() {
            return Allocators.DEFAULT;
          }

          @Override
          public Allocator open(Region region) {
            if (used) {
              meanwhile.forEach(Runnable::run);
              throw new IllegalStateException("no second allocator");
            }
            used = true;
            return Allocators.find(name()).open(region);
          }
        };
    engine =
        Recovery.open(
                MappedMedium.open(pool, Durability.SYNC, LIMIT).withLog(),
                name -> once,
                LIMIT,
                phase -> {})
            .engine();
    LongMap map = engine.findOrCreate("map", BlockMapType.HASH);
    FutureTask<Boolean> waiting = new FutureTask<>(() -> map.hits(Op.PUT, 1, 4));
    meanwhile.add(
        () -> {
          Thread thread = Thread.ofPlatform().start(waiting);
          Threads.await(
              "the update to wait", () -> thread.getState() == Thread.State.TIMED_WAITING);
        });
    assertThatThrownBy(engine::compact).hasMessage("no second allocator");
    assertThatThrownBy(waiting::get).hasMessageContaining("takes no more updates");
    assertThatThrownBy(() -> map.hits(Op.PUT, 1, 3)).hasMessageContaining("takes no more updates");
    assertThatThrownBy(engine::close).hasMessageContaining("takes no more updates");
    assertThat(pools.open(pool).hashMap("map").get(1)).isEqualTo(2);
  }

  @Test
  void aCopyThatIsInItsSlotStaysWhenTheHeapRunsOut() {
    Path pool = thinned();
    Medium file = MappedMedium.open(pool, Durability.PROCESS, LIMIT);
    AtomicBoolean failed = new AtomicBoolean();
    Memory memory =
        new ForwardingMemory(file.pool()) {
          @Override
          public boolean dwcas(long offset, long oldLow, long oldHigh, long low, long high) {
            boolean swapped = super.dwcas(offset, oldLow, oldHigh, low, high);
            if (engine.pool().compaction().isCondemning() && !failed.getAndSet(true)) {
              throw new OutOfMemoryError("no heap");
            }
            return swapped;
          }
        };
    engine = Recovery.open(new ForwardingMedium(file, memory), LIMIT);
    assertThatThrownBy(engine::compact).hasMessage("no heap");

    // These take every line that has been freed.
    ByteMap other = engine.findOrCreate("other", BlockMapType.BYTES);
    for (long size = engine.pool().size(), key = 0; engine.pool().size() == size; key++) {
      other.update(Op.PUT, PaddedLongs.KEYS.encode(key), null, new byte[500], false);
    }
    engine.close();
    TENTH.assertHeldBy(pools.open(pool));
  }

  /** Only the end of a round frees what an update has hoarded after the round was given up. */
  @Test
  void aRoundThatIsGivenUpAsItBeginsStillComesToItsEnd() {
    Path pool = thinned();
    Medium file = MappedMedium.open(pool, Durability.PROCESS, LIMIT);
    AtomicInteger givenUp = new AtomicInteger();
    Medium medium =
        new ForwardingMedium(file, file.pool()) {
          @Override
          public Memory control(int bytes) {
            return new ForwardingMemory(file.control(bytes)) {
              private long pausing = -1;

              @Override
              public void store(long offset, long value) {
                super.store(offset, value);
                // A pause sets one word of the epochs' first line, and clears it as its last step.
                pausing = bytes > 2 * LINE && offset < LINE && value == 1 ? offset : pausing;
                if (offset == pausing && value == 0 && engine.pool().compaction().isCondemning()) {
                  givenUp.incrementAndGet();
                  engine.pool().room().makeRoom(1);
                }
              }
            };
          }
        };
    engine = Recovery.open(medium, LIMIT);
    AtomicInteger rounds = new AtomicInteger();
    engine.pool().compaction().run(rounds::incrementAndGet);
    assertThat(givenUp).hasPositiveValue();
    assertThat(rounds).as("with the one that packs").hasValue(givenUp.get() + 1);
    engine.close();
    TempPools.assertSound(pool);
  }

  private Path thinned() {
    Store store = TENTH.leaveIn(WHOLE.putInto(pools.create(FAST)));
    store.close();
    return pools.path(store);
  }
}
