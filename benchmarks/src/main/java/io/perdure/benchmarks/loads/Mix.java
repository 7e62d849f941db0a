package io.perdure.benchmarks.loads;

import io.perdure.benchmarks.maps.LongTable;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/**
 * One thread's load on a map: uniform keys from a range that is half full, with the updates split
 * evenly between inserts and removes. It checks the map's answers, so that none wins by skipping
 * work.
 */
final class Mix {
  private static final int MIDDLE = 16;

  private final LongTable.Client client;
  private final int range;
  private final int searches;

  /** The thread's inserts less its removes, in the middle, away from other threads' lines. */
  private final long[] growth = new long[2 * MIDDLE];

  Mix(LongTable table, int keys, int searches) {
    this.client = table.client();
    this.range = 2 * keys;
    this.searches = searches;
  }

  /** Half of the key range, in a random order that is the same for every map. */
  static long[] startingKeys(int keys) {
    return shuffled(2 * keys, keys);
  }

  /** So many different keys below a bound, in a random order that is always the same. */
  static long[] shuffled(int bound, int count) {
    int[] left = IntStream.range(0, bound).toArray();
    SplittableRandom random = new SplittableRandom(1);
    long[] keys = new long[count];
    for (int i = 0; i < count; i++) {
      int drawn = random.nextInt(i, bound);
      keys[i] = left[drawn];
      left[drawn] = left[i];
    }
    return keys;
  }

  /** Throws unless the map has the size that its threads' updates left it. */
  static void checkSize(LongTable table, int keys, List<Mix> threads) {
    long expected = keys + threads.stream().mapToLong(mix -> mix.growth[MIDDLE]).sum();
    if (table.size() != expected) {
      throw new IllegalStateException("the map has " + table.size() + " keys, not " + expected);
    }
  }

  void step() {
    long bits = ThreadLocalRandom.current().nextLong();
    long key = ((bits >>> 32) * range) >>> 32;
    long percent = ((bits & 0xffff_fffeL) * 100) >>> 32;
    if (percent < searches) {
      long value = client.get(key);
      if (value != key && value != LongTable.ABSENT) {
        throw new IllegalStateException("key " + key + " has the value " + value);
      }
    } else if ((bits & 1) == 0) {
      growth[MIDDLE] += client.insert(key) ? 1 : 0;
    } else {
      growth[MIDDLE] -= client.remove(key) ? 1 : 0;
    }
  }
}
