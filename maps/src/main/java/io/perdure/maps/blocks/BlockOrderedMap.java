package io.perdure.maps.blocks;

import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.OrderedMap;
import io.perdure.engine.structure.ResultForm;
import io.perdure.engine.structure.Visitor;
import io.perdure.engine.type.KeyOrder;
import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import org.jspecify.annotations.Nullable;

/** The ordered map of longs: a {@link BlockTree} in which each key is its own order. */
final class BlockOrderedMap extends OrderedMap implements BlockMap {
  private final BlockTree tree;

  BlockOrderedMap(Pool pool, CatalogEntry entry, Transactions transactions) {
    super(pool, entry);
    this.tree = new BlockTree(this, MapKind.ORDERED, transactions);
  }

  @Override
  public BlockTree tree() {
    return tree;
  }

  @Override
  public long size() {
    checkOpen();
    return tree.count();
  }

  @Override
  protected boolean search(Guard guard, long key) {
    return tree.get(guard, key, null);
  }

  @Override
  public boolean apply(Guard guard, Op op, long key, long expected, long value) {
    return tree.update(guard, op, key, null, expected, value, null);
  }

  @Override
  public int updateAll(Op op, long[] keys, long[] values, int count) {
    return TreeBatch.run(tree, op, KeyOrder.NATURAL, keys, values, count);
  }

  @Override
  public void removeAll(long first, long last) {
    new TreeUpkeep(tree).removeAll(KeyRange.ofOrders(first, last));
  }

  @Override
  public long nearest(long key, boolean above, ResultForm form, long fallback) {
    Guard guard = enter();
    try {
      return form.fold(nearest(guard, key, above), guard.nearestKey, fallback);
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  @Override
  public long @Nullable [] nearestEntry(long key, boolean above) {
    Guard guard = enter();
    try {
      return nearest(guard, key, above) ? new long[] {guard.nearestKey, guard.value} : null;
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  @Override
  protected void scan(Guard guard, long from, Visitor visitor) {
    scan(guard, KeyRange.ofOrders(from, Long.MAX_VALUE), false, visitor);
  }

  @Override
  public void scanDown(long from, Visitor visitor) {
    Guard guard = enter();
    try {
      scan(guard, KeyRange.ofOrders(Long.MIN_VALUE, from), true, visitor);
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  private void scan(Guard guard, KeyRange range, boolean descending, Visitor visitor) {
    TreeScans.scan(
        tree,
        guard,
        range,
        descending,
        (entries, i) -> visitor.visit(entries.orders[i], entries.orders[i], entries.words[i]));
  }

  private boolean nearest(Guard guard, long key, boolean above) {
    long first = above ? key : Long.MIN_VALUE;
    long last = above ? Long.MAX_VALUE : key;
    return TreeScans.nearest(tree, guard, first, last, ByteMap.UNREAD, null, !above);
  }
}
