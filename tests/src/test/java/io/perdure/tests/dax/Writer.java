package io.perdure.tests.dax;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;

/**
 * One thread's endless, repeatable run of updates to every structure of a pool. Writers share the
 * structures but not their keys, so after a crash each one's keys must be exactly as some prefix of
 * its run left them, and that prefix must hold all that it acknowledged.
 */
final class Writer {
  static final int PER_POOL = 2;

  private static final int LIST_KEYS = 64;

  /** More than a leaf holds, so that leaves split. */
  private static final int MAP_KEYS = 512;

  private static final int UPDATES_BEFORE_KILL = 300 * LongMapView.COUNT;

  /** The serial port buffers acknowledgements, so the last few die with the guest. */
  private static final int MOST_UNACKNOWLEDGED = 1000 * LongMapView.COUNT;

  private final String name;
  private final int index;
  private final long seed;

  /** Writers of different generations make different updates. */
  Writer(String pool, int index, int generation) {
    this.name = pool + index;
    this.index = index;
    this.seed = (long) generation * PER_POOL + index;
  }

  String name() {
    return name;
  }

  /** Never returns. It counts the latch down once it has done enough to be worth killing. */
  void run(List<LongMapView> views, PrintStream acknowledgements, CountDownLatch busy) {
    for (long step = 0; ; step++) {
      apply(step, views);
      long done = step + 1;
      if (done % LongMapView.COUNT == 0) {
        // The full stop tells a whole line from one that the kill cut short.
        acknowledgements.print(name + " " + done + " .\n");
      }
      if (done == UPDATES_BEFORE_KILL) {
        busy.countDown();
      }
    }
  }

  /** Throws unless the structures hold a prefix of the run that is at least this long. */
  void verify(List<LongMapView> views, long acknowledged) {
    List<Map<Long, Long>> found = views.stream().map(view -> view.contents().get()).toList();
    found.forEach(map -> map.keySet().removeIf(key -> Math.floorMod(key, PER_POOL) != index));
    List<Map<Long, Long>> expected = new ArrayList<>();
    List<LongMapView> model = new ArrayList<>();
    for (int i = 0; i < LongMapView.COUNT; i++) {
      Map<Long, Long> map = new HashMap<>();
      expected.add(map);
      model.add(
          new LongMapView(
              i < LongMapView.LISTS ? map::putIfAbsent : map::put, map::remove, () -> map));
    }
    for (long step = 0; step <= acknowledged + MOST_UNACKNOWLEDGED; step++) {
      if (step >= acknowledged && expected.equals(found)) {
        return;
      }
      apply(step, model);
    }
    throw new AssertionError(
        "%s acknowledged %d updates, and no longer run leaves %s"
            .formatted(name, acknowledged, found));
  }

  private void apply(long step, List<LongMapView> views) {
    SplittableRandom random = new SplittableRandom(seed << 40 | step);
    int structure = (int) (step % LongMapView.COUNT);
    LongMapView view = views.get(structure);
    long key =
        (long) random.nextInt(structure < LongMapView.LISTS ? LIST_KEYS : MAP_KEYS) * PER_POOL
            + index;
    if (random.nextInt(3) == 0) {
      view.remove().accept(key);
    } else {
      view.put().accept(key, step);
    }
  }
}
