package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.engine.Backup;
import io.perdure.engine.Engine;
import io.perdure.engine.RunningBackups;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.ResultForm;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.maps.blocks.Transactions;
import io.perdure.recovery.Recovery;
import io.perdure.runtime.Activity;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.Medium;
import io.perdure.runtime.Pool;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.spi.Space;
import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.nio.file.Path;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Commits beside threads that stall in chosen methods. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TransactionStallTest {
  private static final long CAPACITY = MappedMedium.DEFAULT_CAPACITY;

  @AutoClose private final TempPools pools = new TempPools();
  private final Path path = pools.newPath();
  private final Engine engine = open(path);
  private final Pool pool = engine.pool();
  private final Transactions transactions = Transactions.of(engine);
  private final LongMap map = engine.findOrCreate("map", BlockMapType.HASH);

  @AfterEach
  void close() {
    engine.close();
    TempPools.assertSound(path);
  }

  @Test
  void aSlotThatTwoUpdatesHaveLeftDirtyCostsACommitNothing() {
    put(1, 1);
    Staller first = Staller.start(() -> map.hits(Op.PUT, 1, 2), "BlockTree.flush");
    map.hits(Op.PUT, 1, 3);
    first.finish();
    long before = pool.psyncs(Activity.OTHER_UPDATE);
    put(1, 4);
    assertThat(pool.psyncs(Activity.OTHER_UPDATE) - before).isEqualTo(3);
  }

  @Test
  void aDescriptorStaysOnRecordWhileAHelperCouldStillMarkWithIt() {
    Staller helper = Staller.start(() -> map.get(1, ResultForm.HIT, 0), "BlockTree.root");
    LongStream.range(0, 10).forEach(value -> put(1, value));
    long recorded =
        LongStream.iterate(0, page -> page < pool.size(), page -> page + 4096)
            .filter(page -> pool.chunks().space(page) == Space.DATA)
            .map(page -> Long.bitCount(pool.image().table().bitmap(page)))
            .sum();
    helper.finish();
    assertThat(recorded).isEqualTo(10);
  }

  @Test
  void aCommitThatMetAFrozenSlotDoesNotFreezeTheNextLeafInTurn() {
    put(1, 1);
    Staller commit =
        Staller.start(() -> put(1, 2), "CommitAttempt.describe", "CommitAttempt.lookUp");
    long oldRoot = root();
    Runnable inserts =
        () -> {
          for (long key = 2; root() == oldRoot; key++) {
            map.hits(Op.PUT, key, 0);
          }
        };
    Staller rebuild = Staller.start(inserts, "Rebuild.publish");
    commit.goOn();
    rebuild.finish();
    long newRoot = root();
    commit.finish();
    assertThat(root()).isEqualTo(newRoot);
    assertThat(map.get(1, ResultForm.VALUE, 0)).isEqualTo(2);
  }

  @Test
  void aBackupTakesNoOldValueThatWasReadAfterItEnded() {
    put(1, 0);
    put(2, 0);
    try (Engine copy = open(pools.newPath())) {
      Staller backup =
          Staller.start(() -> Backup.copy(engine, copy, type -> type), "TreeScans.scan");
      Staller late = Staller.start(() -> put(1, 7), "CommitAttempt.lookUp");
      backup.release();
      Threads.await(
          "the end of the copy", () -> RunningBackups.of(engine.volatiles()).list().isEmpty());
      transactions.run(
          view -> {
            view.put(map, 1, 1);
            view.put(map, 2, 1);
            return true;
          });
      late.finish();
      backup.finish();
      LongMap copied = copy.findOrCreate("map", BlockMapType.HASH);
      assertThat(copied.get(1, ResultForm.VALUE, -1)).isZero();
      assertThat(copied.get(2, ResultForm.VALUE, -1)).isZero();
    }
  }

  private void put(long key, long value) {
    transactions.run(
        view -> {
          view.put(map, key, value);
          return true;
        });
  }

  private long root() {
    return pool.medium().pool().load(map.entry().head());
  }

  private Engine open(Path at) {
    Store.create(at, TempPools.FAST.allocator("bitmap")).close();
    Medium file = MappedMedium.open(at, Durability.PROCESS, CAPACITY);
    return Recovery.open(new ForwardingMedium(file, Staller.watching(file.pool())), CAPACITY);
  }
}
