package io.perdure.tests.kill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.Durability;
import io.perdure.store.Store;
import io.perdure.tests.kill.Campaign.Moment;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** SIGKILL, again and again on one pool. {@code scripts/soak} runs the same for longer. */
class KillTest {
  private static final int MOST_MISSES = 60;

  @AutoClose private final TempPools pools = new TempPools();

  @ParameterizedTest
  @CsvSource({"trace, false", "bitmap, true", "active, false"})
  void killsLoseNothingInventNothingAndLeakNothing(String allocator, boolean hasOldMaps) {
    List<Durability> modes =
        List.of(Durability.PROCESS, Durability.EMULATED, Durability.SYNC, Durability.BUFFERED);
    Campaign campaign = new Campaign(pools, allocator, hasOldMaps, modes, allocator.hashCode());
    hit(campaign, Moment.BATCH, Moment.RECOVERY, Moment.GROWTH, Moment.COMPACTION, Moment.DROP);
    hit(campaign, hasOldMaps ? Moment.RECOVERY : Moment.SWEEP);
    campaign.closeCleanly();
    campaign.kill(Moment.UPDATES);
    assertThat(campaign.updates()).isPositive();
  }

  /** Here every recovery begins with the replay of a log. */
  @ParameterizedTest
  @CsvSource({"SYNC, bitmap, false", "BUFFERED, trace, true"})
  void killsTakeNothingFromPoolsWithLogs(Durability mode, String allocator, boolean hasOldMaps) {
    Campaign campaign =
        new Campaign(pools, allocator, hasOldMaps, List.of(mode), mode.name().hashCode());
    hit(campaign, Moment.UPDATES, Moment.RECOVERY, Moment.GROWTH, Moment.COMPACTION);
    hit(campaign, hasOldMaps ? Moment.DROP : Moment.SWEEP);
  }

  @Test
  void theCheckNoticesWhatIsLostChangedOrInvented() {
    Store store = pools.create(4 << 20);
    Workload workload = new Workload(pools.newPath(), true);
    List<Table> tables = workload.open(store);
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 20_000; i++) {
      workload.operate(tables, i % Workload.THREADS, random);
    }
    for (Subject subject : Subject.all()) {
      workload.check(store);
      Table table = subject.open(store);
      Map.Entry<Long, Long> entry = table.contents().lastEntry();

      table.remove(entry.getKey());
      assertThatThrownBy(() -> workload.check(store)).hasMessageContaining("in " + subject);
      table.add(entry.getKey(), entry.getValue() + 2);
      assertThatThrownBy(() -> workload.check(store)).hasMessageContaining("in " + subject);
      table.remove(entry.getKey());
      table.add(entry.getKey(), entry.getValue());

      table.add(1_000_000, 1);
      assertThatThrownBy(() -> workload.check(store)).hasMessageContaining("1000000");
      table.remove(1_000_000);
    }
  }

  @Test
  void theCheckNoticesWhatABatchHasMissed() {
    Store store = pools.create(8 << 20);
    Workload workload = new Workload(pools.newPath(), false);
    workload.tideTurners(store).forEach(Runnable::run);
    workload.open(store);
    workload.check(store);
    Subject.SORTED.open(store).remove(Tide.MOST_KEYS);
    assertThatThrownBy(() -> workload.check(store)).hasMessageContaining("in sorted, the tide");
  }

  private static void hit(Campaign campaign, Moment... moments) {
    for (Moment moment : moments) {
      int before = campaign.hits(moment);
      for (int miss = 0; miss < MOST_MISSES && campaign.hits(moment) == before; miss++) {
        campaign.kill(moment);
      }
      assertThat(campaign.hits(moment)).as("kills in %s", moment).isGreaterThan(before);
    }
  }
}
