package io.perdure.engine.structure;

import java.util.Arrays;

/** Gathers puts into a map of longs, and hands them over many at a time. */
public final class LongBatch {
  private static final int MOST = 1 << 15;

  private final LongMap map;
  private long[] keys = new long[16];
  private long[] values = new long[16];
  private int count;

  public LongBatch(LongMap map) {
    this.map = map;
  }

  public void put(long key, long value) {
    if (count == MOST) {
      flush();
    } else if (count == keys.length) {
      keys = Arrays.copyOf(keys, 2 * count);
      values = Arrays.copyOf(values, 2 * count);
    }
    keys[count] = key;
    values[count] = value;
    count++;
  }

  /** Applies the puts that are waiting. */
  public void flush() {
    int waiting = count;
    count = 0;
    if (waiting > 0) {
      map.updateAll(Op.PUT, keys, values, waiting);
    }
  }
}
