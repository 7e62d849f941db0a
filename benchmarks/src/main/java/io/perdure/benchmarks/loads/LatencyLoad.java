package io.perdure.benchmarks.loads;

import io.perdure.benchmarks.maps.Contender;
import io.perdure.benchmarks.maps.LongTable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.HdrHistogram.Histogram;

/**
 * Times every operation on a map. JMH's sampling would miss the one insert that waits for a rehash.
 */
public final class LatencyLoad {
  private static final long LONGEST = Duration.ofHours(1).toNanos();
  private static final int WARM_UP_KEYS = 200_000;

  private LatencyLoad() {}

  /**
   * Prints a name and its nanoseconds on each line.
   *
   * @param args the contender, keys and threads; then, unless the map is to grow from empty, the
   *     percentage of searches, and the times to warm up and to measure
   */
  public static void main(String[] args) throws IOException {
    Contender contender = Contender.valueOf(args[0]);
    int keys = Integer.parseInt(args[1]);
    int threads = Integer.parseInt(args[2]);
    List<Histogram> parts;
    if (args.length == 3) {
      growing(contender, "warm-up", Math.min(keys, WARM_UP_KEYS), threads);
      parts = growing(contender, "map", keys, threads);
    } else {
      int searches = Integer.parseInt(args[3]);
      parts =
          steady(
              contender, keys, threads, searches, Duration.parse(args[4]), Duration.parse(args[5]));
    }
    Histogram all = newHistogram();
    parts.forEach(all::add);
    System.out.println("p50 " + all.getValueAtPercentile(50));
    System.out.println("p99 " + all.getValueAtPercentile(99));
    System.out.println("p99.9 " + all.getValueAtPercentile(99.9));
    System.out.println("max " + all.getMaxValue());
  }

  private static List<Histogram> steady(
      Contender contender, int keys, int threads, int searches, Duration warmUp, Duration time)
      throws IOException {
    try (LongTable table = contender.create(Scratch.file("map"), keys)) {
      table.fill(Mix.startingKeys(keys));
      List<Mix> mixes = new CopyOnWriteArrayList<>();
      List<Histogram> parts =
          Threads.run(
              threads,
              thread -> {
                Mix mix = new Mix(table, keys, searches);
                mixes.add(mix);
                record(mix, warmUp.dividedBy(2));
                record(mix, warmUp.dividedBy(2));
                return record(mix, time);
              });
      Mix.checkSize(table, keys, mixes);
      return parts;
    }
  }

  private static Histogram record(Mix mix, Duration time) {
    Histogram histogram = newHistogram();
    long deadline = System.nanoTime() + time.toNanos();
    long end;
    do {
      long start = System.nanoTime();
      mix.step();
      end = System.nanoTime();
      histogram.recordValue(end - start);
    } while (end - deadline < 0);
    return histogram;
  }

  private static List<Histogram> growing(Contender contender, String file, int count, int threads)
      throws IOException {
    long[] keys = Mix.startingKeys(count);
    List<long[]> shares = new ArrayList<>();
    for (long i = 0; i < threads; i++) {
      shares.add(
          Arrays.copyOfRange(keys, (int) (count * i / threads), (int) (count * (i + 1) / threads)));
    }
    try (LongTable table = contender.create(Scratch.file(file), count)) {
      List<Histogram> parts =
          Threads.run(threads, thread -> insert(table.client(), shares.get(thread)));
      Mix.checkSize(table, count, List.of());
      return parts;
    }
  }

  private static Histogram insert(LongTable.Client client, long[] keys) {
    Histogram histogram = newHistogram();
    for (long key : keys) {
      long start = System.nanoTime();
      client.insert(key);
      histogram.recordValue(System.nanoTime() - start);
    }
    return histogram;
  }

  private static Histogram newHistogram() {
    return new Histogram(LONGEST, 3);
  }
}
