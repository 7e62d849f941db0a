package io.perdure.kafka.broker;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.SplittableRandom;

/**
 * An endless series of events, each a function of its number. They come in bursts that share a key
 * and a timestamp. The first bursts have each key once, and later ones have random keys.
 *
 * <p>Timestamps are out of order by less than any grace period, and both sides of the join are in
 * one topic. So no event is late, and no result depends on how far one partition is behind another.
 *
 * @param burstsPerSecond how many bursts fall in one second of the events' own time
 */
record Input(long seed, int keys, int burstLength, int burstsPerSecond) {
  /** Recent, since the broker deletes changelogs of windows a day after their timestamps. */
  @SuppressWarnings("TimeInStaticInitializer") // An event must be the same throughout a run.
  private static final long ORIGIN =
      Instant.now().truncatedTo(ChronoUnit.HOURS).minus(Duration.ofHours(12)).toEpochMilli();

  private static final long DISORDER_MILLIS = Topologies.GRACE.toMillis() / 4;

  /** A prime that no number of keys is a multiple of, so multiplying by it shuffles them. */
  private static final long SHUFFLE = 2_654_435_761L;

  /** The value is positive and unique. Its lowest bit is random, and gives the side of the join. */
  record Event(String key, long timestamp, long value) {}

  Event event(long number) {
    long burst = number / burstLength;
    SplittableRandom random = new SplittableRandom(seed + burst);
    long key = burst < keys ? burst * SHUFFLE % keys : random.nextInt(keys);
    long timestamp = ORIGIN + burst * 1000 / burstsPerSecond - random.nextLong(DISORDER_MILLIS);
    long side = (random.nextLong() >> (number % burstLength)) & 1;
    return new Event("key-" + key, timestamp, 2 * (number + 1) + side);
  }
}
