package io.perdure.lists.maps;

import io.perdure.lists.Search;
import io.perdure.lists.core.Answer;
import io.perdure.lists.core.Volatiles;
import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;

/** An {@link EntryList} sorted by key, under an {@link OrderedIndex}. */
public final class LongOrderedMap extends LongMap {
  private final OrderedIndex index;
  private final Size size = new Size();
  private final EntryList list;
  private final long[] restorePath = new long[Guard.NOTES];

  public LongOrderedMap(Pool pool, CatalogEntry entry, Volatiles volatiles) {
    super(pool, entry);
    this.index = new OrderedIndex(pool, entry, volatiles);
    this.list = new EntryList(memory, entry, index, size);
  }

  /** Counts and indexes a linked member, in key order, while no operation runs. */
  public void restore(long node) {
    size.restore(1);
    index.restore(restorePath, node);
  }

  /** Answers with the least key at or above this one, or the greatest at or below it. */
  public long nearest(long key, boolean above, Answer answer, long fallback) {
    Guard guard = enter();
    try {
      long node = list.nearest(guard, key, above);
      return answer.give(node != 0, node == 0 ? 0 : memory.load(node + Entry.ORDER), fallback);
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  @Override
  public long order(long key) {
    return key;
  }

  @Override
  protected boolean search(Guard guard, long key, Search search) {
    return list.get(guard, key, null);
  }

  @Override
  EntryList list() {
    return list;
  }

  @Override
  public long size() {
    checkOpen();
    return size.sum();
  }

  @Override
  public void save() {
    pool.image().catalog().save(entry, size.sum(), 0, new long[0]);
  }

  @Override
  public void release() {
    index.release();
  }
}
