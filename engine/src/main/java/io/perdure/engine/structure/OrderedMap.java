package io.perdure.engine.structure;

import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import org.jspecify.annotations.Nullable;

/** A {@link LongMap} that is sorted by its signed keys. */
public abstract class OrderedMap extends LongMap {
  protected OrderedMap(Pool pool, CatalogEntry entry) {
    super(pool, entry);
  }

  /** Answers with the least key at or above this one, or the greatest at or below it. */
  public abstract long nearest(long key, boolean above, ResultForm form, long fallback);

  /** As {@link #scan}, downwards from the last key that is at most {@code from}. */
  public void scanDown(long from, Visitor visitor) {
    ResultForm found = new ResultForm();
    for (long below = from; ; ) {
      long key = nearest(below, false, found, 0);
      if (found.orNull() == null) {
        return;
      }
      long value = get(key, found, 0);
      if ((found.orNull() != null && !visitor.visit(key, key, value)) || key == Long.MIN_VALUE) {
        return;
      }
      below = key - 1;
    }
  }

  /** As {@link #nearest}, with the key and then its value; null if there is none. */
  public abstract long @Nullable [] nearestEntry(long key, boolean above);

  @Override
  public final boolean isSorted() {
    return true;
  }
}
