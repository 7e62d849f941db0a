package io.perdure.benchmarks.loads;

import io.perdure.benchmarks.maps.Contender;
import io.perdure.benchmarks.maps.LongTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.HdrHistogram.Histogram;

/**
 * The throughput, the tail latency and the disk writes of a map, from one run. JMH would give only
 * one of them at a time, and its barriers would wait for virtual threads that native calls starve.
 */
public final class DiskLoad {
  /** One step in this many is timed, except of puts. The clock would otherwise show. */
  private static final int FAST_STRIDE = 64;

  private final LongTable table;
  private final long[] keys;
  private final List<Mix> mixes = new CopyOnWriteArrayList<>();

  private DiskLoad(LongTable table, long[] keys) {
    this.table = table;
    this.keys = keys;
  }

  /**
   * Prints {@code score}, in thousands of operations a second; {@code p99.9}, in microseconds; and
   * {@code bytes}, written for each operation from the end of the filling through the closing.
   *
   * @param args the contender and the keys; {@code puts}, {@code transactions}, or the percentage
   *     of searches in a {@link Mix}; the threads, and {@code platform} or {@code virtual}; and the
   *     times to warm up and to measure
   */
  public static void main(String[] args) throws IOException {
    Contender contender = Contender.valueOf(args[0]);
    long[] keys = Mix.startingKeys(Integer.parseInt(args[1]));
    int threads = Integer.parseInt(args[3]);
    Thread.Builder kind = args[4].equals("virtual") ? Thread.ofVirtual() : Threads.platform();
    Duration halfWarmUp = Duration.parse(args[5]).dividedBy(2);
    Duration time = Duration.parse(args[6]);
    int stride = args[2].equals("puts") ? 1 : FAST_STRIDE;

    long writtenBefore;
    long operations = 0;
    try (LongTable table = contender.create(Scratch.file("map"), keys.length)) {
      table.fill(keys);
      DiskLoad load = new DiskLoad(table, keys);
      Supplier<Runnable> steps =
          switch (args[2]) {
            case "puts" -> load::puts;
            case "transactions" -> load.transactions();
            default -> () -> load.mix(Integer.parseInt(args[2]));
          };
      writtenBefore = bytesWritten();
      for (int half = 0; half < 2; half++) {
        operations += stride * run(kind, threads, steps, stride, halfWarmUp).getTotalCount();
      }
      long start = System.nanoTime();
      Histogram samples = run(kind, threads, steps, stride, time);
      double milliseconds = (System.nanoTime() - start) / 1e6;
      operations += stride * samples.getTotalCount();
      if (args[2].equals("transactions")) {
        load.checkTransaction();
      }
      Mix.checkSize(table, keys.length, load.mixes);
      System.out.println("score=" + stride * samples.getTotalCount() / milliseconds);
      System.out.println("p99.9=" + samples.getValueAtPercentile(99.9) / 1e3);
    }
    System.out.println("bytes=" + (bytesWritten() - writtenBefore) / (double) operations);
  }

  /** One thread's step, which gives a key that is present a random value. */
  private Runnable puts() {
    LongTable.Client client = table.client();
    return () -> {
      ThreadLocalRandom random = ThreadLocalRandom.current();
      client.put(keys[random.nextInt(keys.length)], random.nextLong());
    };
  }

  /** Steps that each give a random value to three keys that are present, one from each part. */
  private Supplier<Runnable> transactions() {
    long[][] parts = new long[LongTable.PARTS][];
    Arrays.setAll(
        parts, part -> Arrays.stream(keys).filter(key -> LongTable.part(key) == part).toArray());
    return () -> {
      LongTable.Client client = table.client();
      return () -> {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        long[] chosen = new long[parts.length];
        for (int part = 0; part < parts.length; part++) {
          chosen[part] = parts[part][random.nextInt(parts[part].length)];
        }
        client.putAtomically(chosen, random.nextLong());
      };
    };
  }

  /** Throws unless a transaction writes all its keys, so that none wins by skipping work. */
  private void checkTransaction() {
    LongTable.Client client = table.client();
    long[] chosen = Arrays.copyOf(keys, LongTable.PARTS);
    client.putAtomically(chosen, Long.MAX_VALUE);
    for (long key : chosen) {
      if (client.get(key) != Long.MAX_VALUE) {
        throw new IllegalStateException("a transaction has not written key " + key);
      }
    }
  }

  private Runnable mix(int searches) {
    Mix mix = new Mix(table, keys.length, searches);
    mixes.add(mix);
    return mix::step;
  }

  /** Runs new threads up to a common deadline, and returns the times of the sampled steps. */
  private static Histogram run(
      Thread.Builder kind, int threads, Supplier<Runnable> steps, int stride, Duration time) {
    long deadline = System.nanoTime() + time.toNanos();
    Histogram all = newHistogram();
    Threads.run(kind, threads, _ -> sample(steps.get(), stride, deadline)).forEach(all::add);
    return all;
  }

  private static Histogram sample(Runnable step, int stride, long deadline) {
    Histogram samples = newHistogram();
    for (long now = System.nanoTime(); now - deadline < 0; ) {
      for (int i = 1; i < stride; i++) {
        step.run();
      }
      long start = System.nanoTime();
      step.run();
      now = System.nanoTime();
      samples.recordValue(now - start);
    }
    return samples;
  }

  /** With two digits, it is small enough for each of a thousand threads to have one. */
  private static Histogram newHistogram() {
    return new Histogram(2);
  }

  /** What all threads of this process have dirtied in the page cache, or written past it. */
  private static long bytesWritten() throws IOException {
    String name = "write_bytes: ";
    return Files.readAllLines(Path.of("/proc/self/io")).stream()
        .filter(line -> line.startsWith(name))
        .mapToLong(line -> Long.parseLong(line.substring(name.length())))
        .findFirst()
        .orElseThrow();
  }
}
