package io.perdure.benchmarks.loads;

import io.perdure.benchmarks.maps.Contender;
import io.perdure.benchmarks.maps.LongTable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Watches the length of the hash map's file while single inserts fill the map. */
public final class SpaceLoad {
  /** The file is looked at so often that the keys grow by at most a thousandth in between. */
  private static final int LOOKS = 1000;

  private final Path file = Scratch.file("map");
  private final long[] keys;
  private final int from;
  private final AtomicInteger taken = new AtomicInteger();

  private SpaceLoad(int from, int to) {
    this.keys = Mix.startingKeys(to);
    this.from = from;
  }

  /**
   * Prints the file's bytes for each key: the {@code least}, the {@code greatest} and the {@code
   * last}.
   *
   * @param args the keys from which it watches, the keys at which it ends, and the threads
   */
  public static void main(String[] args) throws IOException {
    SpaceLoad load = new SpaceLoad(Integer.parseInt(args[0]), Integer.parseInt(args[1]));
    int threads = Integer.parseInt(args[2]);
    DoubleSummaryStatistics all = new DoubleSummaryStatistics();
    try (LongTable table = Contender.HASH.create(load.file, load.keys.length)) {
      Threads.run(threads, _ -> load.insert(table.client())).forEach(all::combine);
      Mix.checkSize(table, load.keys.length, List.of());
      double last = load.bytesForEachKey();
      all.accept(last);
      System.out.println("least=" + all.getMin());
      System.out.println("greatest=" + all.getMax());
      System.out.println("last=" + last);
    }
  }

  private DoubleSummaryStatistics insert(LongTable.Client client) {
    DoubleSummaryStatistics seen = new DoubleSummaryStatistics();
    int stride = Math.ceilDiv(from, LOOKS);
    while (true) {
      int start = taken.getAndAdd(stride);
      if (start >= keys.length) {
        return seen;
      }
      int end = Math.min(start + stride, keys.length);
      for (int i = start; i < end; i++) {
        client.insert(keys[i]);
      }
      if (end >= from) {
        seen.accept(bytesForEachKey());
      }
    }
  }

  private double bytesForEachKey() {
    try {
      return Files.size(file) / (double) Math.min(taken.get(), keys.length);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
