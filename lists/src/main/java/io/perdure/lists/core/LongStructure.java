package io.perdure.lists.core;

import io.perdure.lists.Search;
import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import io.perdure.runtime.NoRoom;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;

/**
 * A structure from {@code long} to {@code long}. This class takes and leaves the guard, and makes
 * room; subclasses hold the algorithms. Nothing here allocates on the Java heap.
 */
public abstract class LongStructure extends Structure {
  protected LongStructure(Pool pool, CatalogEntry entry) {
    super(pool, entry);
  }

  /** Looks a key up. Only the lists that have search variants heed {@code search}. */
  public final long get(long key, Search search, Answer answer, long fallback) {
    Guard guard = enter();
    try {
      return answer.give(search(guard, key, search), guard.value, fallback);
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  /** Applies an update, which is durable when this returns. */
  public final long update(
      Op op, long key, long expected, long value, Answer answer, long fallback) {
    for (long history = 0; ; ) {
      checkWritable();
      Guard guard = enter();
      Activity activity = Activity.OTHER_UPDATE;
      try {
        boolean hit = apply(guard, op, key, expected, value);
        activity = op.activity(hit);
        return answer.give(hit, guard.value, fallback);
      } catch (NoRoom e) {
        // Room is made below, outside the guard.
      } catch (RuntimeException | Error e) {
        pool.requireRecovery();
        throw e;
      } finally {
        guard.exit(activity);
      }
      history = pool.makeRoom(history);
    }
  }

  /** Applies an update with no expected value, and tells whether it hit. */
  public final boolean hits(Op op, long key, long value) {
    return update(op, key, 0, value, Answer.HIT, 0) != 0;
  }

  /** Visits durable entries in order, from the first whose order is at least {@code from}. */
  public final void scan(long from, Visitor visitor) {
    Guard guard = enter();
    try {
      scan(guard, from, visitor);
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  /** The number of keys. A list counts them. */
  public long size() {
    long[] count = {0};
    scan(Long.MIN_VALUE, (order, key, value) -> ++count[0] > 0);
    return count[0];
  }

  /** Whether the key is present; if so, its value is left in the guard. */
  protected abstract boolean search(Guard guard, long key, Search search);

  /** Whether the update hit; if so, the value that it found is left in the guard. */
  protected abstract boolean apply(Guard guard, Op op, long key, long expected, long value);

  protected abstract void scan(Guard guard, long from, Visitor visitor);
}
