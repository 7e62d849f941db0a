package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.engine.structure.LongStructure;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.ResultForm;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.Search;
import io.perdure.lists.core.SortedList;
import io.perdure.recovery.StructureTypes;
import io.perdure.store.Statistics;
import io.perdure.store.Store;
import io.perdure.tests.support.ListConfiguration;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.util.BitSet;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Removed nodes come back, and volatile memory stays flat. By default each structure gets just
 * enough updates to use the pool up; {@code -Dperdure.updates=10000000} gives it ten million.
 */
class ReclamationTest {
  private static final long UPDATES = Long.getLong("perdure.updates", 135_000);
  private static final long POOL = 4 << 20;
  private static final int KEYS = 500;

  @AutoClose private final TempPools pools = new TempPools();

  @ParameterizedTest
  @MethodSource(ListConfiguration.ALL)
  void aListRunsInAFixedPoolWithFlatVolatileMemory(ListConfiguration list) {
    churn(StructureTypes.of(list.algorithm()), list.search());
  }

  @ParameterizedTest
  @MethodSource(Subject.LONG_MAPS)
  void aMapRunsInAFixedPoolWithFlatVolatileMemory(Subject map) {
    churn(map.type(), null);
  }

  @Test
  void aHundredThousandLiveVirtualThreadsHoldNothingBack() throws InterruptedException {
    int threads = 100_000;
    // Less than a line for each thread.
    Store store = pools.create(4 << 20);
    List<Table> tables = Subject.all().stream().map(subject -> subject.open(store)).toList();
    CountDownLatch updated = new CountDownLatch(threads);
    CompletableFuture<Void> released = new CompletableFuture<>();
    Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
    Statistics statistics;
    try (ExecutorService executor = Executors.newVirtualThreadPerTaskExecutor()) {
      try {
        for (int thread = 0; thread < threads; thread++) {
          long key = thread;
          Table table = tables.get(thread % tables.size());
          executor.execute(
              () -> {
                try {
                  assertTrue(table.add(key, key) && table.remove(key));
                } catch (RuntimeException | Error e) {
                  failures.add(e);
                }
                updated.countDown();
                released.join();
              });
        }
        updated.await();
        statistics = store.statistics();
      } finally {
        released.complete(null);
      }
    }
    assertThat(failures.peek()).isNull();
    long emptied = Subject.all().stream().mapToLong(Subject::emptiedBytes).sum();
    assertEquals(0, statistics.retiredBytes());
    assertEquals(emptied, statistics.liveBytes());
    assertEquals(emptied, pools.reopen(store).statistics().liveBytes());
  }

  private void churn(StructureType<?> type, Search search) {
    Store store = pools.create(POOL);
    store.close();
    try (Meter meter = Meter.ofVolatileMemory(pools.path(store))) {
      LongStructure structure = (LongStructure) meter.engine.findOrCreate("churn", type);
      SplittableRandom random = new SplittableRandom(1);
      BitSet model = new BitSet();
      long inserts = 0;
      long early = 0;
      for (long update = 0; update < UPDATES; update++) {
        int key = random.nextInt(KEYS);
        boolean present = model.get(key);
        if (update % 64 == 0) {
          long hit =
              structure instanceof SortedList list
                  ? list.get(key, search, ResultForm.HIT, 0)
                  : structure.get(key, ResultForm.HIT, 0);
          assertEquals(present, hit != 0);
        }
        assertEquals(present, structure.hits(present ? Op.REMOVE : Op.INSERT, key, update));
        model.flip(key);
        inserts += present ? 0 : 1;
        early = update == UPDATES / 10 ? meter.volatileBytes() : early;
      }
      assertThat(inserts).isGreaterThan(POOL / 64);
      assertEquals(model.cardinality(), structure.size());
      assertThat(early).isBetween(1L, 256L << 10);
      assertThat(meter.volatileBytes()).isLessThanOrEqualTo(early + (16 << 10));
    }
    TempPools.assertSound(pools.path(store));
  }
}
