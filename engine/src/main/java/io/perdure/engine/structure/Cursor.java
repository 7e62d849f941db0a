package io.perdure.engine.structure;

import io.perdure.DamagedPoolException;
import java.util.NoSuchElementException;

/**
 * Iterates by copying batches of entries to the heap. Between batches it holds only the place to go
 * on from, so an abandoned cursor keeps nothing alive and a slow one touches nothing that was
 * freed. Batches double, so that finding the place again in a long list stays a small share of the
 * work.
 */
public final class Cursor {
  private static final int FIRST_BATCH = 16;

  private final LongStructure structure;

  /** All ones if it descends. Orders are kept with these bits flipped, so that they always rise. */
  private final long flip;

  private final long last;
  private final int largestBatch;

  private long[] keys = new long[0];
  private long[] values = new long[0];
  private int count;
  private int index;
  private long from;
  private boolean exhausted;

  /** Covers the orders from {@code first} to {@code last}, both included. */
  public Cursor(LongStructure structure, long first, long last) {
    this(structure, first, last, 0);
  }

  private Cursor(LongStructure structure, long first, long last, long flip) {
    this.structure = structure;
    this.flip = flip;
    this.from = first;
    this.last = last;
    this.exhausted = first > last;
    this.largestBatch = structure.largestBatch();
  }

  /** Covers everything. */
  public Cursor(LongStructure structure) {
    this(structure, Long.MIN_VALUE, Long.MAX_VALUE);
  }

  /** Covers the keys from {@code first} down to {@code last}, both included. */
  public static Cursor descending(OrderedMap map, long first, long last) {
    return new Cursor(map, ~first, ~last, -1);
  }

  /** Moves to the next entry, and tells whether there is one. */
  public boolean next() {
    if (index + 1 < count) {
      index++;
      return true;
    }
    index = 0;
    count = 0;
    if (!exhausted) {
      refill();
    }
    return count > 0;
  }

  public long key() {
    return keys[current()];
  }

  public long value() {
    return values[current()];
  }

  private int current() {
    if (count == 0) {
      throw new NoSuchElementException("the cursor is not on an entry");
    }
    return index;
  }

  private void refill() {
    if (keys.length < largestBatch) {
      keys = new long[Math.max(FIRST_BATCH, 2 * keys.length)];
      values = new long[keys.length];
    }
    if (flip == 0) {
      structure.scan(from, this::take);
    } else {
      ((OrderedMap) structure).scanDown(~from, (order, key, value) -> take(~order, key, value));
    }
    exhausted |= count < keys.length;
  }

  private boolean take(long order, long key, long value) {
    if (order < from) {
      throw new DamagedPoolException(
          "in '" + structure.entry().name() + "', key " + key + " is out of order");
    }
    exhausted = order >= last;
    if (order <= last) {
      keys[count] = key;
      values[count] = value;
      count++;
      from = order + 1;
    }
    return !exhausted && count < keys.length;
  }
}
