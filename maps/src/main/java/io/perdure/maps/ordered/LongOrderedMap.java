package io.perdure.maps.ordered;

import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.OrderedMap;
import io.perdure.engine.structure.ResultForm;
import io.perdure.engine.structure.Visitor;
import io.perdure.engine.type.KeyOrder;
import io.perdure.engine.type.Volatiles;
import io.perdure.maps.entries.Batch;
import io.perdure.maps.entries.Entry;
import io.perdure.maps.entries.EntryList;
import io.perdure.maps.entries.Size;
import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import org.jspecify.annotations.Nullable;

/** An {@link EntryList} sorted by key, under an {@link OrderedIndex}. */
public final class LongOrderedMap extends OrderedMap {
  private final OrderedIndex index;
  private final Size size = new Size();
  private final EntryList list;
  private final long[] restorePath = new long[Guard.ARRAY_LENGTH];

  LongOrderedMap(Pool pool, CatalogEntry entry, Volatiles volatiles) {
    super(pool, entry);
    this.index = new OrderedIndex(pool, entry, volatiles);
    this.list = new EntryList(memory, entry, index, size);
  }

  /** Counts and indexes a linked member, in key order, while no operation runs. */
  void restore(long node) {
    size.restore(1);
    index.restore(restorePath, node);
  }

  @Override
  public long nearest(long key, boolean above, ResultForm form, long fallback) {
    Guard guard = enter();
    try {
      long node = list.nearest(guard, key, above);
      return form.fold(node != 0, node == 0 ? 0 : memory.load(node + Entry.ORDER), fallback);
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  @Override
  public long @Nullable [] nearestEntry(long key, boolean above) {
    Guard guard = enter();
    try {
      long node = list.nearest(guard, key, above);
      return node == 0 ? null : new long[] {memory.load(node + Entry.ORDER), guard.value};
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  @Override
  protected boolean search(Guard guard, long key) {
    return list.get(guard, key, null);
  }

  @Override
  public boolean apply(Guard guard, Op op, long key, long expected, long value) {
    return list.update(guard, op, key, key, expected, value, null);
  }

  @Override
  public int updateAll(Op op, long[] keys, long[] values, int count) {
    return new Batch(list, KeyOrder.NATURAL, op, keys, values, count).run(this::write);
  }

  @Override
  protected void scan(Guard guard, long from, Visitor visitor) {
    list.scan(guard, from, visitor);
  }

  @Override
  public long size() {
    checkOpen();
    return size.sum();
  }

  /** Records the number of keys, for a clean close to persist. */
  void save() {
    pool.image().catalog().save(entry, size.sum(), 0, new long[0]);
  }

  /** Frees the pages of the index. */
  void release() {
    index.release();
  }
}
