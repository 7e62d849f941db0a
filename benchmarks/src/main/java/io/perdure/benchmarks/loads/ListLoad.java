package io.perdure.benchmarks.loads;

import io.perdure.lists.Algorithm;
import io.perdure.store.DurableLongSet;
import io.perdure.store.Store;
import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.ThreadParams;

/**
 * The load of Zuriel et al.'s list benchmark: pinned threads fill the list to half the key range,
 * then each draws an operation and a uniform key, with the updates split evenly.
 */
@State(Scope.Benchmark)
public class ListLoad {
  @Param({"SOFT", "LF"})
  public Algorithm algorithm;

  @Param({"50", "500"})
  public int range;

  @Param({"99", "50"})
  public int searches;

  private Store store;
  private DurableLongSet list;

  @Setup
  public void open() throws IOException {
    Posix.useClflush();
    store = Scratch.emulatedStore();
    list = store.list("list", algorithm);
  }

  @TearDown
  public void close() {
    store.close();
  }

  @Benchmark
  public boolean mix(Worker worker) {
    int operation = worker.nextOperation();
    int key = worker.nextKey(range);
    if (operation < worker.searchBelow) {
      return list.contains(key);
    }
    return operation < worker.insertBelow ? list.add(key, key) : list.remove(key);
  }

  /**
   * One thread. A draw is a tenth of a short search, so it uses the peer's generator and seeds:
   * glibc's {@code rand_r}, three steps of a linear congruence that give 11, 10 and 10 bits.
   */
  @State(Scope.Thread)
  public static class Worker {
    private static final int PER_MILLE = 1000;

    private int searchBelow;
    private int insertBelow;
    private int operationSeed;
    private int keySeed;

    @Setup
    public void fill(ListLoad load, ThreadParams thread) {
      searchBelow = load.searches * PER_MILLE / 100;
      insertBelow = (searchBelow + PER_MILLE) / 2;
      operationSeed = thread.getThreadIndex() + 1;
      keySeed = operationSeed + 1;
      for (int i = thread.getThreadIndex(); i < load.range / 2; i += thread.getThreadCount()) {
        boolean added = false;
        while (!added) {
          added = load.list.add(nextKey(load.range));
        }
      }
    }

    @Setup(Level.Iteration)
    public void pin(ThreadParams thread) {
      Posix.pin(thread.getThreadIndex());
    }

    int nextOperation() {
      int seed = operationSeed;
      operationSeed = step(step(step(seed)));
      return draw(seed) % PER_MILLE;
    }

    int nextKey(int range) {
      int seed = keySeed;
      keySeed = step(step(step(seed)));
      // As in the peer, the division is unsigned.
      return Integer.remainderUnsigned(draw(seed), range);
    }

    private static int draw(int seed) {
      int high = step(seed);
      int middle = step(high);
      int low = step(middle);
      return ((high >>> 16) & 0x7ff) << 20
          | ((middle >>> 16) & 0x3ff) << 10
          | ((low >>> 16) & 0x3ff);
    }

    private static int step(int seed) {
      return seed * 1103515245 + 12345;
    }
  }
}
