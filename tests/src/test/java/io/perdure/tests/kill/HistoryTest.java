package io.perdure.tests.kill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The disk test's check takes a pool of one moment, and no other. */
class HistoryTest {
  @AutoClose private final TempPools pools = new TempPools();

  private final History<Workload> history = Workload.withHistory(pools.newPath(), true);
  private final Workload workload = history.workload();
  private final Store store = pools.create(4 << 20);
  private final SplittableRandom random = new SplittableRandom(1);

  @Test
  void findsTheMomentUnlessItIsTooEarly() {
    operate();
    long moment = history.now();
    long updates = workload.updates();
    Store earlier = pools.open(pools.crashCopy(store));
    operate();

    assertThat(history.check(store, history.now())).isZero();
    assertThatThrownBy(() -> history.check(earlier, moment + 100))
        .hasMessageContaining("no moment");
    assertThat(history.check(earlier, moment)).isEqualTo(workload.updates() - updates);
    history.rewind();
    workload.check(earlier);
  }

  @Test
  void refusesStructuresOfDifferentMoments() {
    operate();
    Map<Long, Long> earlier = Subject.HASH.open(pools.open(pools.crashCopy(store))).contents();
    operate();
    Map<Long, Long> map = Subject.HASH.open(store).asMap();
    map.clear();
    map.putAll(earlier);

    assertThatThrownBy(() -> history.check(store, 0)).hasMessageContaining("no moment");
  }

  private void operate() {
    List<Table> tables = workload.open(store);
    for (int i = 0; i < 5_000; i++) {
      workload.operate(tables, i % Workload.THREADS, random);
    }
  }
}
