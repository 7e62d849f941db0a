package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.engine.Backup;
import io.perdure.engine.Engine;
import io.perdure.engine.RunningBackups;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.ResultForm;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.maps.blocks.Transactions;
import io.perdure.runtime.Activity;
import io.perdure.runtime.Pool;
import io.perdure.spi.Space;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Commits beside threads that stall, or throw, in chosen methods. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TransactionStallTest {
  @AutoClose private final TempPools pools = new TempPools();
  private final Path path = pools.newPath();
  private final Engine engine = Staller.create(path);
  private final Pool pool = engine.pool();
  private final Transactions transactions = Transactions.of(engine);
  private final LongMap map = engine.findOrCreate("map", BlockMapType.HASH);

  @AfterEach
  void close() {
    engine.close();
    TempPools.assertSound(path);
    TempPools.audit(path);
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
    Staller commit = Staller.start(() -> putBoth(7), "Commit.confirm");
    Staller helper = Staller.start(() -> get(1), "Commit.place");
    commit.finish();
    pool.room().reclaim();
    long whileHelped = recordedDataLines();
    helper.finish();
    pool.room().reclaim();
    assertThat(whileHelped).isOne();
    assertThat(recordedDataLines()).isZero();
  }

  @Test
  void aHelperThatCannotDecideLeavesTheCommitToOthers() {
    putBoth(0);
    Staller commit = Staller.start(() -> putBoth(7), "Commit.persistMarks");
    Staller.overflow(() -> get(1), "Commit.decide");
    get(1);
    commit.finish();
    assertThat(List.of(get(1), get(2))).containsExactly(7L, 7L);
  }

  @Test
  void aCommitWhoseOwnerCannotDecideItFailsAsAWhole() {
    putBoth(0);
    Staller owner =
        Staller.start(() -> Staller.overflow(() -> putBoth(7), "Commit.decide"), "Commit.decide");
    Staller helper = Staller.start(() -> put(3, 3), "Commit.place");
    owner.finish();
    helper.finish();
    assertThat(List.of(get(1), get(2), get(3))).containsExactly(0L, 0L, 3L);
  }

  @Test
  void theMarkOfALateHelperThatThrowsKeepsItsMeaning() {
    putBoth(5);
    Staller commit = Staller.start(() -> putBoth(7), "Commit.confirm");
    Staller helper =
        Staller.start(
            () ->
                Staller.fail(
                    new OutOfMemoryError(), () -> get(1), "Commit.confirm", "Commit.place"),
            "Commit.place");
    commit.finish();
    map.hits(Op.PUT, 2, 5);
    helper.finish();
    LongStream.range(100, 5000).forEach(value -> putAll(value, List.of(3L, 4L)));
    assertThat(get(2)).isEqualTo(5);
  }

  @Test
  void theKeysOfACommitThatThrowsAfterItsDecisionAreCounted() {
    Staller.overflow(() -> putBoth(7), "Marks.remove");
    assertThat(List.of(get(1), get(2), map.size())).containsExactly(7L, 7L, 2L);
  }

  @Test
  void soAreThoseOfOneThatAHelperHasCommitted() {
    Runnable work =
        () -> Staller.fail(new OutOfMemoryError(), () -> putBoth(7), "Commit.persistMarks");
    Staller owner = Staller.start(work, "Commit.persistMarks");
    get(1);
    owner.finish();
    assertThat(List.of(get(1), get(2), map.size())).containsExactly(7L, 7L, 2L);
  }

  @Test
  void aCommitThatHasThrownIsNotTriedByTheNext() {
    Staller.fail(new OutOfMemoryError(), () -> putBoth(7), "Commit.markAll");
    Staller next = Staller.start(() -> put(4, 4), "Marks.help");
    boolean hadToHelp = !next.isDone();
    next.finish();
    assertThat(hadToHelp).isFalse();
    assertThat(List.of(get(1), get(4))).containsExactly(-1L, 4L);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 40})
  void oneOfTwoCommitsThatRebuildTheSameLeafGetsThrough(int keys) {
    int tries = 100;
    String[] steps =
        Collections.nCopies(
                tries + 1, List.of("CommitAttempt.describe", "Rebuild.publish", "Commit.markAll"))
            .stream()
            .flatMap(List::stream)
            .toArray(String[]::new);
    Staller first =
        Staller.start(() -> putAll(1, LongStream.range(0, keys).boxed().toList()), steps);
    Staller second =
        Staller.start(() -> putAll(1, LongStream.range(-keys, 0).boxed().toList()), steps);
    second.goOn();
    second.goOn();
    for (int turn = 0; turn < 2 * tries && !first.isDone() && !second.isDone(); turn++) {
      Staller builder = turn % 2 == 0 ? first : second;
      Staller marker = turn % 2 == 0 ? second : first;
      builder.goOn();
      marker.goOn();
      builder.goOn();
    }
    long size = map.size();
    first.finish();
    second.finish();
    assertThat(size).isPositive();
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
    try (Engine copy = Staller.create(pools.newPath())) {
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

  private long get(long key) {
    return map.get(key, ResultForm.VALUE, -1);
  }

  private void put(long key, long value) {
    putAll(value, List.of(key));
  }

  private void putBoth(long value) {
    putAll(value, List.of(1L, 2L));
  }

  private void putAll(long value, List<Long> keys) {
    transactions.run(
        view -> {
          keys.forEach(key -> view.put(map, key, value));
          return true;
        });
  }

  private long recordedDataLines() {
    return LongStream.iterate(0, page -> page < pool.size(), page -> page + 4096)
        .filter(page -> pool.chunks().space(page) == Space.DATA)
        .map(page -> Long.bitCount(pool.image().table().bitmap(page)))
        .sum();
  }

  private long root() {
    return pool.medium().pool().load(map.entry().head());
  }
}
