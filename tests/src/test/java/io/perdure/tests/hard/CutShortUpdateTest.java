package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.PerdureException;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.ResultForm;
import io.perdure.engine.structure.Updates;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.maps.blocks.Transactions;
import io.perdure.runtime.NoRoom;
import io.perdure.store.DurableLongMap;
import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Updates that an error ends in the middle of a method. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CutShortUpdateTest {
  @AutoClose private final TempPools pools = new TempPools();
  private final Path path = pools.newPath();
  private final Engine engine = Staller.create(path);
  private final LongMap map = engine.findOrCreate("map", BlockMapType.HASH);

  /** The number of puts that have returned. */
  private long keys;

  @AfterEach
  void nothingIsLost() {
    engine.close();
    TempPools.audit(path);
    DurableLongMap reopened = pools.open(path).hashMap("map");
    assertThat(LongStream.range(0, keys).filter(reopened::containsKey).count()).isEqualTo(keys);
  }

  @Test
  void aFullStackEndsTheUpdatesOfAStore() {
    putSome();
    Staller.overflow(this::putSome, "Rebuild.publish");
    assertOnlyReads();
  }

  @Test
  void soDoesOneWhileRoomIsMade() {
    putSome();
    // Making room flushes the slots of this commit.
    commit();
    AtomicBoolean first = new AtomicBoolean(true);
    Runnable hungry =
        () ->
            Updates.run(
                engine.pool(),
                _ -> {
                  if (first.getAndSet(false)) {
                    throw NoRoom.INSTANCE;
                  }
                  return true;
                });
    Staller.overflow(hungry, "RoomMaker.makeRoom");
    assertOnlyReads();
  }

  @Test
  void aFullHeapDoesNot() {
    Staller.fail(new OutOfMemoryError(), this::putSome, "Rebuild.publish");
    putSome();
    assertThat(map.size()).isEqualTo(keys);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void linesThatWereBeingFreedAreNotLeaked(boolean compacts) {
    IntStream.range(0, 10).forEach(_ -> commit());
    Runnable work = compacts ? engine::compact : engine.pool().room()::reclaim;
    Staller.fail(new OutOfMemoryError(), work, "Limbo.extent");
    engine.close();
    assertThat(Store.check(path)).isEmpty();
  }

  @Test
  void theSweepFreesNothingThatARootWhichWasNotFlushedHasReplaced() throws IOException {
    putSome();
    try (Engine crashed = Staller.open(Files.copy(path, pools.newPath()))) {
      LongMap same = crashed.findOrCreate("map", BlockMapType.HASH);
      Runnable inserts = () -> LongStream.range(-300, 0).forEach(key -> same.hits(Op.PUT, key, 0));
      Staller.fail(new OutOfMemoryError(), inserts, "Rebuild.run", "BlockTree.flushRoot");
      assertThat(crashed.pool().finishSweep(true)).isFalse();
      assertThatThrownBy(crashed::compact).hasMessageContaining("open it again");
    }
  }

  private void commit() {
    Transactions.of(engine)
        .run(
            view -> {
              view.put(map, 1, 1);
              return true;
            });
  }

  private void assertOnlyReads() {
    assertThatThrownBy(this::putSome)
        .isInstanceOf(PerdureException.class)
        .hasMessageContainingAll("StackOverflowError", "open it again");
    assertThat(map.get(1, ResultForm.VALUE, -1)).isOne();
  }

  private void putSome() {
    for (long end = keys + 300; keys < end; keys++) {
      map.hits(Op.PUT, keys, keys);
    }
  }
}
