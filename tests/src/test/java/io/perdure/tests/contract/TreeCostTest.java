package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.engine.structure.ByteCursor;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.Cursor;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Structure;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The psyncs, the space and the reads of the trees of blocks follow what they hold now. */
@ParameterizedClass
@MethodSource(Subject.BLOCK_MAPS)
class TreeCostTest {
  private static final int REBUILD_PSYNCS = 2;

  @AutoClose private final TempPools pools = new TempPools();
  @Parameter private Subject subject;

  @Test
  void anUpdateMakesOnePsyncAndOneMoreForARecordUnlessItRebuildsALeaf() {
    Store store = pools.create(1 << 20);
    Map<Long, Long> map = subject.openPlainMap(store);
    long put = subject.holdsBytes() ? 2 : 1;
    int keys = 1500;
    assertThat(rebuilds(store, keys, put, i -> map.put(scattered(i), i))).isBetween(1, keys / 20);
    assertEquals(0, rebuilds(store, keys, put, i -> map.put(scattered(i), ~i)));
    assertThat(rebuilds(store, keys, 1, i -> map.remove(scattered(i)))).isBetween(1, keys / 20);
    assertEquals(0, rebuilds(store, 100, 0, i -> map.remove(scattered(i))));
    assertEquals(0, store.statistics().searchPsyncs());
  }

  @Test
  void keysThatComeAndGoSeldomRebuildALeaf() {
    Store store = pools.create(1 << 20);
    Map<Long, Long> map = subject.openPlainMap(store);
    int keys = 1000;
    int steps = 10_000;
    LongStream.range(0, keys).forEach(i -> map.put(i, i));
    long before = store.statistics().updatePsyncs();
    for (long i = 0; i < steps; i++) {
      map.remove(i);
      map.put(keys + i, i);
    }
    double least = subject.holdsBytes() ? 1.5 : 1;
    assertThat((store.statistics().updatePsyncs() - before) / (2.0 * steps))
        .isBetween(least, least + 0.1);
  }

  @Test
  void aMapShrinksAsItEmptiesAndIsThenQuickToGoThrough() {
    Store store = pools.create(TempPools.FAST);
    Map<Long, Long> map = subject.openPlainMap(store);
    int keys = 30_000;
    LongStream.range(0, keys).forEach(i -> map.put(i, i));
    long full = store.statistics().liveBytes();

    LongStream.range(0, keys).filter(i -> i % 30 != 0).forEach(i -> map.remove(i));
    assertThat(store.statistics().liveBytes()).isLessThan(full / 5);
    LongStream.range(1, keys / 30).forEach(i -> map.remove(30 * i));
    assertThat(store.statistics().liveBytes()).isLessThan(8 << 10);

    store.close();
    try (Meter meter = Meter.ofReads(pools.path(store))) {
      Structure structure = meter.engine.findOrCreate(subject.name(), subject.type());
      meter.takeLinesRead();
      if (structure instanceof LongMap longs) {
        Cursor cursor = new Cursor(longs, Long.MIN_VALUE, Long.MAX_VALUE);
        assertTrue(cursor.next() && !cursor.next());
      } else {
        ByteCursor cursor = ((ByteMap) structure).cursor(true);
        assertTrue(cursor.next() && !cursor.next());
      }
      assertThat(meter.takeLinesRead()).isBetween(1, 128);
    }
  }

  @Test
  void aSmallMapIsSmall() {
    Store store = pools.create(2 << 20);
    int maps = 200;
    long keys = 20;
    long free = store.statistics().freeBytes();
    for (int number = 0; number < maps; number++) {
      Map<Long, Long> map = subject.named("map " + number).openPlainMap(store);
      LongStream.range(0, keys).forEach(key -> map.put(key, key));
    }
    // This counts each map's entry in the catalog too.
    assertThat((free - store.statistics().freeBytes()) / (maps * keys)).isBetween(16L, 200L);
  }

  /** Counts the updates that rebuild a leaf, and fails if one makes any other psync than is due. */
  private static int rebuilds(Store store, int updates, long due, LongConsumer update) {
    int rebuilds = 0;
    long before = store.statistics().updatePsyncs();
    for (long i = 0; i < updates; i++) {
      update.accept(i);
      long after = store.statistics().updatePsyncs();
      assertThat(after - before).as("update %d", i).isIn(due, due + REBUILD_PSYNCS);
      rebuilds += after - before == due ? 0 : 1;
      before = after;
    }
    return rebuilds;
  }

  private static long scattered(long number) {
    return number * 7919 % 10_007;
  }
}
