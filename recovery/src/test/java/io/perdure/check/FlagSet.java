package io.perdure.check;

import io.perdure.spi.Memory;

/** The example of a structure of one's own: a durable set of small keys, with a line for each. */
class FlagSet implements CheckedSet {
  private static final long PRESENT = 1;
  private static final long DIRTY = 2;

  /** Counts the changes, so that a late helper cannot clear the dirty bit of a later one. */
  private static final long VERSION = 4;

  private final Memory pool;

  /** There is nothing to recover: a dirty bit that survived only costs a psync. */
  FlagSet(Memory pool, Memory scratch) {
    this.pool = pool;
  }

  @Override
  public boolean add(long key) {
    return change(key, PRESENT);
  }

  @Override
  public boolean remove(long key) {
    return change(key, 0);
  }

  @Override
  public boolean contains(long key) {
    return (readDurably(key) & PRESENT) != 0;
  }

  private boolean change(long key, long wanted) {
    while (true) {
      long word = readDurably(key);
      if ((word & PRESENT) == wanted) {
        return false;
      }
      if (pool.cas(key * Memory.LINE, word, ((word ^ PRESENT) + VERSION) | DIRTY)) {
        readDurably(key);
        return true;
      }
    }
  }

  private long readDurably(long key) {
    long word = pool.load(key * Memory.LINE);
    if ((word & DIRTY) != 0) {
      pool.flush(key * Memory.LINE);
      pool.drain();
      pool.cas(key * Memory.LINE, word, word & ~DIRTY);
    }
    return word & ~DIRTY;
  }
}
