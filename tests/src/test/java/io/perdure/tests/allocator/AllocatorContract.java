package io.perdure.tests.allocator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.runtime.Guard;
import io.perdure.spi.Extent;
import io.perdure.spi.Memory;
import io.perdure.spi.Space;
import io.perdure.store.Statistics;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/**
 * What every allocator must do. To test one, put its provider on the class path and extend this
 * class. Whether it flushes enough is a question for the crash checker.
 */
public abstract class AllocatorContract {
  private static final long POOL = 1 << 20;

  /** All of the pool but the chunk with its tables. */
  private static final long LINES = (POOL - AuditedAllocator.SHAPE.chunkBytes()) / Memory.LINE;

  @AutoClose final TempPools pools = new TempPools();
  private final String name;

  protected AllocatorContract(String name) {
    this.name = name;
  }

  @Test
  void handsOutEveryLineOnceAndWhatOneSpaceFreesServesTheOther() {
    try (AuditedAllocator audited = new AuditedAllocator(newPool(), List.of())) {
      for (int lines : List.of(1, 64, 1, 7, 2, 1)) {
        List<Long> extents = audited.exhaust(lines == 1 ? Space.NODES : Space.DATA, lines);
        assertEquals(LINES, count(extents));
        audited.assertExact();
        Collections.shuffle(extents, new Random(lines));
        extents.forEach(audited::remove);
        audited.assertExact();
      }
    }
  }

  @Test
  void givesShortExtentsWhenNoLongOneIsLeft() {
    try (AuditedAllocator audited = new AuditedAllocator(newPool(), List.of())) {
      audited.exhaust(Space.DATA, 1).stream()
          .filter(extent -> extent / Memory.LINE % 2 == 0)
          .forEach(audited::remove);
      assertEquals(LINES / 2, count(audited.exhaust(Space.DATA, Extent.MAX_LINES)));
    }
  }

  @Test
  void usesTheChunksThatGrowthAdds() {
    try (AuditedAllocator audited = new AuditedAllocator(newPool(), List.of())) {
      audited.exhaust(Space.NODES, 1);
      audited.pool.grow(2 * POOL);
      assertEquals(POOL / Memory.LINE, count(audited.exhaust(Space.NODES, 1)));
      audited.assertExact();
    }
  }

  @Test
  void neverWritesToANodeEvenWhileItIsFree() {
    try (AuditedAllocator audited = new AuditedAllocator(newPool(), List.of())) {
      Memory memory = audited.pool.medium().pool();
      List<Long> nodes = audited.exhaust(Space.NODES, 1);
      for (long node : nodes) {
        for (long word = node; word < node + Memory.LINE; word += Long.BYTES) {
          memory.store(word, ~word);
        }
      }
      nodes.stream().filter(node -> node / Memory.LINE % 3 != 0).forEach(audited::remove);
      assertThat(audited.exhaust(Space.NODES, 1)).isNotEmpty();
      for (long node : nodes) {
        for (long word = node; word < node + Memory.LINE; word += Long.BYTES) {
          assertEquals(~word, memory.load(word));
        }
      }
    }
  }

  @Test
  void threadsNeverShareALineWhileChunksChangeSpaces() {
    try (AuditedAllocator audited = new AuditedAllocator(newPool(), List.of())) {
      Threads.run(
          4,
          thread -> {
            SplittableRandom random = new SplittableRandom(thread);
            Deque<Long> mine = new ArrayDeque<>();
            for (int round = 0; round < 200; round++) {
              Space space = random.nextBoolean() ? Space.NODES : Space.DATA;
              for (int i = 0; i < 100; i++) {
                long extent =
                    audited.allocate(space, space == Space.NODES ? 1 : random.nextInt(1, 65));
                if (extent != 0) {
                  mine.add(extent);
                }
              }
              while (mine.size() > round % 3) {
                audited.remove(mine.remove());
              }
              audited.pool.room().reclaim();
            }
            mine.forEach(audited::remove);
          });
      audited.assertExact();
      assertEquals(LINES, count(audited.exhaust(Space.DATA, 64)));
    }
  }

  @Test
  void startsWithExactlyTheLiveLinesAfterCrashesAndCloses() {
    Path path = newPool();
    List<Long> live = new ArrayList<>();
    Random random = new Random(1);
    for (boolean crash : List.of(true, true, false, true, false, false)) {
      try (AuditedAllocator audited = new AuditedAllocator(path, live)) {
        audited.assertExact();
        for (int i = 0; i < 1000; i++) {
          live.add(audited.allocate(Space.NODES, 1));
          live.add(audited.allocate(Space.DATA, random.nextInt(1, 6)));
        }
        Collections.shuffle(live, random);
        while (live.size() > 1000) {
          audited.remove(live.removeLast());
        }
        if (crash) {
          // Under way: an allocation, a removal that takes effect, and one that does not.
          audited.allocate(Space.NODES, 1);
          Guard guard = audited.pool.enter();
          guard.lines.removing(live.removeLast());
          guard.lines.removing(live.getLast());
        } else {
          audited.pool.close(() -> {});
        }
      }
    }
  }

  @Test
  void carriesEveryListAndMapThroughContentionAndACrash() {
    Store store = newStore(2 * POOL);
    List<Table> tables = Subject.all().stream().map(subject -> subject.open(store)).toList();
    Threads.run(
        3,
        thread -> {
          SplittableRandom random = new SplittableRandom(thread);
          for (int step = 0; step < 40_000; step++) {
            Table table = tables.get(step / 100 % tables.size());
            long key = random.nextInt(40);
            if (!table.add(key, step)) {
              table.remove(key);
            }
          }
        });
    List<Map<Long, Long>> contents = tables.stream().<Map<Long, Long>>map(Table::contents).toList();
    Store recovered = pools.crash(store);
    assertEquals(
        contents,
        Subject.all().stream().map(subject -> subject.open(recovered).contents()).toList());
    Subject.all().forEach(subject -> assertTrue(recovered.drop(subject.name())));
    assertEquals(0, recovered.statistics().liveBytes());
  }

  @Test
  void reportsLiveFreeAndRetiredBytesAndFragmentation() {
    try (AuditedAllocator audited = new AuditedAllocator(newPool(), List.of())) {
      List<Long> nodes = audited.exhaust(Space.NODES, 1);
      Guard stalled = audited.pool.enter();
      nodes.subList(0, 100).forEach(audited::remove);
      audited.pool.room().reclaim();
      assertEquals(100 * Memory.LINE, audited.pool.occupancy().usage().retired());
      assertEquals(0, audited.pool.occupancy().usage().free());
      stalled.exit();
    }

    // This map takes one node from the allocator for each key.
    Store store = newStore(POOL);
    Table table = Subject.OLD_ORDERED.open(store);
    Statistics empty = store.statistics();
    assertEquals(0, empty.fragmentation());
    for (long key = 0; key < 100; key++) {
      table.add(key, key);
    }
    table.remove(0);
    Statistics used = store.statistics();
    assertEquals(99 * Memory.LINE, used.liveBytes());
    assertEquals(empty.freeBytes() - used.liveBytes(), used.freeBytes());
    assertEquals(0, used.retiredBytes());
    assertThat(used.fragmentation()).isStrictlyBetween(0.0, 1.0);
    assertEquals(101, used.updatePsyncs() - empty.updatePsyncs(), "the allocator's are kept apart");
  }

  /** The allocator's psyncs for this many inserts and as many removes in a chunk that is in use. */
  final long psyncsInAWarmChunk(int inserts) {
    Store store = newStore(POOL);
    Table table = Subject.OLD_ORDERED.open(store);
    table.add(-1, 0);
    long before = store.statistics().allocatorPsyncs();
    for (long key = 0; key < inserts; key++) {
      table.add(key, key);
      table.remove(key);
    }
    return store.statistics().allocatorPsyncs() - before;
  }

  final Store newStore(long bytes) {
    return pools.create(TempPools.FAST.allocator(name).fixedSize(bytes));
  }

  final Path newPool() {
    Store store = newStore(POOL);
    store.close();
    return pools.path(store);
  }

  private static long count(List<Long> extents) {
    return extents.stream().mapToLong(Extent::lines).sum();
  }
}
