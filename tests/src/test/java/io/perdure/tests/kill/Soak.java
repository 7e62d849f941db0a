package io.perdure.tests.kill;

import io.perdure.Durability;
import io.perdure.tests.kill.Campaign.Moment;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * What {@code scripts/soak} runs: for each allocator, a {@link Campaign} with the maps of release
 * 1.0 and one without, in turns.
 */
final class Soak {
  private static final List<Moment> AIMS =
      List.of(
          Moment.UPDATES,
          Moment.UPDATES,
          Moment.BATCH,
          Moment.RECOVERY,
          Moment.RECOVERY,
          Moment.SWEEP,
          Moment.SWEEP,
          Moment.COMPACTION,
          Moment.COMPACTION,
          Moment.DROP,
          Moment.GROWTH);

  static final List<Durability> MODES =
      List.of(Durability.PROCESS, Durability.EMULATED, Durability.SYNC, Durability.BUFFERED);

  private Soak() {}

  /** Takes the minutes and a seed. After a failure, the pools and ledgers stay. */
  public static void main(String[] arguments) throws IOException {
    long start = System.nanoTime();
    double seconds = Double.parseDouble(arguments[0]) * 60;
    SplittableRandom random = new SplittableRandom(Long.parseLong(arguments[1]));
    TempPools pools = new TempPools();
    System.err.printf(
        "soak: %s minutes with seed %s in %s%n",
        arguments[0], arguments[1], pools.newPath().getParent());
    List<Campaign> campaigns =
        TempPools.ALLOCATORS.stream()
            .flatMap(
                allocator ->
                    Stream.of(true, false)
                        .map(old -> new Campaign(pools, allocator, old, MODES, random.nextLong())))
            .toList();
    int kills = 0;
    try {
      do {
        Campaign campaign = campaigns.get(kills % campaigns.size());
        campaign.kill(AIMS.get(random.nextInt(AIMS.size())));
        if (random.nextInt(10) == 0) {
          campaign.closeCleanly();
        }
        if (++kills % 50 == 0) {
          System.err.printf("soak: %d kills in %d s%n", kills, secondsSince(start));
        }
      } while (secondsSince(start) < seconds);
    } finally {
      campaigns.forEach(System.out::println);
    }
    System.out.printf(
        "%d kills in %d s: nothing lost, invented or leaked%n", kills, secondsSince(start));
    pools.close();
  }

  static long secondsSince(long start) {
    return TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start);
  }
}
