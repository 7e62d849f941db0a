package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Uninterruptibles;
import io.perdure.lists.Algorithm;
import io.perdure.store.DurableLongSet;
import io.perdure.store.DurableOrderedMap;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Closing unmaps the pool, so a call that got past it would end the JVM and not just a test. */
class ClosingTest {
  private static final String TYPES = "io.perdure.tests.damage.Specimen#SUBJECTS";

  @AutoClose private final TempPools pools = new TempPools();
  private final Store store = pools.create(TempPools.FAST);

  @Test
  void twiceAndFromManyThreads() {
    store.hashMap("map").put(1, 2);
    Threads.run(4, thread -> store.close());
    Store reopened = pools.open(pools.path(store));
    // The new store may have got the old one's descriptor and addresses.
    store.close();
    assertThatThrownBy(() -> Store.open(pools.path(store))).hasMessageContaining("is in use");
    assertThat(reopened.recovery().recovered()).isFalse();
    assertThat(reopened.hashMap("map").get(1)).isEqualTo(2);
  }

  @ParameterizedTest
  @FieldSource(TYPES)
  void everyLaterCallThrows(Subject subject) {
    Table table = subject.open(store);
    DurableOrderedMap ordered = store.orderedMap("other");
    store.close();
    List<Runnable> calls =
        List.of(
            () -> table.add(1, 1),
            () -> table.remove(1),
            () -> table.contains(1),
            table::size,
            table::contents,
            ordered::firstKey,
            () -> ordered.putAll(new long[1], new long[1]),
            () -> subject.open(store),
            () -> store.drop("other"),
            () -> store.grow(1 << 20),
            () -> store.grow(1 << 30),
            store::compact,
            store::structures,
            store::statistics);
    calls.forEach(ClosingTest::assertClosed);
  }

  @Test
  @Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aThreadThatIsAlwaysBusyCannotHoldItOff() {
    DurableLongSet list = store.list("list", Algorithm.PD);
    for (long key = 0; key > -500_000; key--) {
      list.add(key);
    }
    CountDownLatch busy = new CountDownLatch(1);
    Threads.run(
        2,
        thread -> {
          if (thread == 0) {
            Uninterruptibles.awaitUninterruptibly(busy);
            store.close();
            return;
          }
          assertClosed(
              () -> {
                while (!list.contains(1)) {
                  busy.countDown();
                }
              });
        });
  }

  @RepeatedTest(5)
  void duringUpdatesKeepsAllThatReturned() {
    Writers writers = new Writers(store);
    writers.await(60);
    store.close();
    try {
      writers.stop();
    } catch (RuntimeException e) {
      assertThat(e).hasRootCauseMessage("the store is closed");
    }
    Store reopened = pools.reopen(store);
    assertThat(reopened.recovery().recovered()).isFalse();
    Writers.assertHeld(reopened, writers.acknowledged());
  }

  @RepeatedTest(5)
  void duringTheStoresOwnWork() {
    long[] size = {8 << 20};
    List<Runnable> work =
        List.of(
            store::statistics,
            () -> store.hashMap("map").asMap().merge(1L, 1L, Long::sum),
            () -> assertThat(store.orderedMap("gone").put(1, 1) && store.drop("gone")).isTrue(),
            () -> store.grow(size[0] += size[0] < 64 << 20 ? 65_536 : 0),
            () -> store.backup(pools.newPath()));
    CountDownLatch started = new CountDownLatch(work.size());
    Threads.run(
        work.size() + 1,
        thread -> {
          if (thread == work.size()) {
            while (started.getCount() > 0) {
              LockSupport.parkNanos(100_000);
            }
            store.close();
            return;
          }
          assertClosed(
              () -> {
                while (true) {
                  try {
                    work.get(thread).run();
                  } finally {
                    started.countDown();
                  }
                }
              });
        });
    TempPools.assertSound(pools.path(store));
    assertThat(HostTools.names(pools.path(store).getParent())).allMatch(n -> n.endsWith(".pool"));
  }

  @ParameterizedTest
  @FieldSource(TYPES)
  void duringIteration(Subject subject) {
    Table table = subject.open(store);
    for (long key = 1000; key > 0; key--) {
      table.add(key, key);
    }
    Iterator<Map.Entry<Long, Long>> entries = table.iterator();
    entries.next();
    store.close();
    assertClosed(
        () -> entries.forEachRemaining(e -> assertThat(e.getValue()).isEqualTo(e.getKey())));
  }

  @ParameterizedTest
  @MethodSource(Subject.MAPS)
  void fromInsideAFunction(Subject subject) {
    Map<Long, Long> map = subject.open(store).asMap();
    map.put(1L, 2L);
    assertClosed(
        () ->
            map.compute(
                1L,
                (key, value) -> {
                  store.close();
                  return 3L;
                }));
    assertThat(subject.open(pools.reopen(store)).contents()).isEqualTo(Map.of(1L, 2L));
  }

  private static void assertClosed(Runnable call) {
    assertThatThrownBy(call::run)
        .isInstanceOf(IllegalStateException.class)
        .hasMessage("the store is closed");
  }
}
