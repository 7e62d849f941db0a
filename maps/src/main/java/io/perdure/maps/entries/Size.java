package io.perdure.maps.entries;

import io.perdure.runtime.Guard;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * A map's number of entries, in parts that slots keep on lines of their own. A {@code LongAdder}
 * would keep one word for as long as its CASes succeed, and that word's line would move between
 * cores at every update.
 */
public final class Size {
  /** Two lines, because the CPU fetches lines in pairs. */
  private static final int STRIDE = 16;

  private static final int PARTS =
      Math.min(64, Integer.highestOneBit(4 * Runtime.getRuntime().availableProcessors()));

  private final AtomicLongArray parts = new AtomicLongArray((PARTS + 1) * STRIDE);

  public void add(Guard guard, long entries) {
    parts.getAndAdd(((guard.slot() & (PARTS - 1)) + 1) * STRIDE, entries);
  }

  /** Counts entries while no operation runs. */
  public void restore(long entries) {
    parts.setPlain(STRIDE, parts.getPlain(STRIDE) + entries);
  }

  /** Exact when no update is running. */
  public long sum() {
    return sum(0);
  }

  /** As {@link #sum()}, with some entries that were counted elsewhere. */
  public long sum(long others) {
    long sum = others;
    for (int part = 1; part <= PARTS; part++) {
      sum += parts.get(part * STRIDE);
    }
    return Math.max(0, sum);
  }
}
