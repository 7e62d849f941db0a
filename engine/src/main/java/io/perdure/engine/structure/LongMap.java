package io.perdure.engine.structure;

import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;

/** A map from {@code long} to {@code long}. It takes every {@link Op}, and batches of them. */
public abstract class LongMap extends LongStructure {
  protected LongMap(Pool pool, CatalogEntry entry) {
    super(pool, entry);
  }

  /**
   * Inserts or puts the first {@code count} pairs, in order, with one psync for many, and returns
   * how many keys were new. If it throws, some first part of them is durably in.
   */
  public abstract int updateAll(Op op, long[] keys, long[] values, int count);

  /** Copies a map that may be in use to an empty one. */
  public final void copyTo(LongMap target) {
    LongBatch batch = new LongBatch(target);
    for (Cursor cursor = new Cursor(this); cursor.next(); ) {
      batch.put(cursor.key(), cursor.value());
    }
    batch.flush();
  }

  /** A map finds its place again quickly, so its batches can be small. */
  @Override
  protected final int largestBatch() {
    return 1 << 8;
  }
}
