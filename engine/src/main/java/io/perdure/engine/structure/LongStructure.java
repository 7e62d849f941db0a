package io.perdure.engine.structure;

import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;

/**
 * A structure from {@code long} to {@code long}. This class takes and leaves the guard, and
 * subclasses hold the algorithms. Nothing here allocates on the Java heap, though the pool may when
 * it first uses a slot or grows.
 */
public abstract class LongStructure extends Structure implements Attempt {

  protected LongStructure(Pool pool, CatalogEntry entry) {
    super(pool, entry);
  }

  /** Looks a key up. */
  public final long get(long key, ResultForm form, long fallback) {
    Guard guard = enter();
    try {
      return form.fold(search(guard, key), guard.value, fallback);
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  /** Applies an update, which is durable when this returns. */
  public final long update(
      Op op, long key, long expected, long value, ResultForm form, long fallback) {
    return Updates.run(pool, this, this, op, key, expected, value, form, fallback);
  }

  /** Applies an update with no expected value, and tells whether it hit. */
  public final boolean hits(Op op, long key, long value) {
    return update(op, key, 0, value, ResultForm.HIT, 0) != 0;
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

  /**
   * Removes the keys of a range of orders, both ends included. A structure may share psyncs among
   * them.
   */
  public void removeAll(long first, long last) {
    for (Cursor cursor = new Cursor(this, first, last); cursor.next(); ) {
      hits(Op.REMOVE, cursor.key(), 0);
    }
  }

  /** The most entries that a {@link Cursor} should copy at a time. */
  protected abstract int largestBatch();

  /** Whether the key is present; if so, its value is left in the guard. */
  protected abstract boolean search(Guard guard, long key);

  protected abstract void scan(Guard guard, long from, Visitor visitor);
}
