package io.perdure.maps.blocks;

import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.Visitor;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;

/** The hash map of longs: a {@link BlockTree} that is sorted by a {@link KeyHash}. */
final class BlockHashMap extends LongMap implements BlockMap {
  private final BlockTree tree;
  private final KeyHash hash;

  BlockHashMap(Pool pool, CatalogEntry entry) {
    super(pool, entry);
    this.tree = new BlockTree(this, MapKind.HASH);
    this.hash = new KeyHash(entry);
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
    return tree.get(guard, hash.of(key), null);
  }

  @Override
  public boolean apply(Guard guard, Op op, long key, long expected, long value) {
    return tree.update(guard, op, hash.of(key), null, expected, value, null);
  }

  @Override
  public int updateAll(Op op, long[] keys, long[] values, int count) {
    return TreeBatch.run(tree, op, hash, keys, values, count);
  }

  @Override
  public void removeAll(long first, long last) {
    new TreeUpkeep(tree).removeAll(KeyRange.ofOrders(first, last));
  }

  @Override
  public boolean isSorted() {
    return false;
  }

  @Override
  protected void scan(Guard guard, long from, Visitor visitor) {
    TreeScans.scan(
        tree,
        guard,
        KeyRange.ofOrders(from, Long.MAX_VALUE),
        false,
        (entries, i) ->
            visitor.visit(entries.orders[i], hash.key(entries.orders[i]), entries.words[i]));
  }
}
