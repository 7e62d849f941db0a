package io.perdure.maps.hash;

import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.Visitor;
import io.perdure.maps.entries.Batch;
import io.perdure.maps.entries.EntryList;
import io.perdure.maps.entries.HashIndex;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Sealed;

/** An {@link EntryList} sorted by a keyed hash, under a {@link HashIndex}. */
public final class LongHashMap extends LongMap {
  private final HashIndex index;
  private final EntryList list;
  private final long seed0;
  private final long seed1;

  LongHashMap(Pool pool, CatalogEntry entry) {
    super(pool, entry);
    this.index = new HashIndex(pool, entry);
    this.list = index.list();
    this.seed0 = entry.seed0();
    this.seed1 = entry.seed1();
  }

  /**
   * A bijection, so no two keys share an order, and a seeded one, so nobody who has not read the
   * pool can choose keys that share a bucket. Buckets go by its highest bits, for which multiplying
   * by a random odd number is a universal hash (Dietzfelbinger et al.). Part of the format.
   */
  public static long hash(long key, long seed0, long seed1) {
    return Sealed.mix(key ^ seed0) * (seed1 | 1);
  }

  HashIndex index() {
    return index;
  }

  @Override
  public boolean isSorted() {
    return false;
  }

  @Override
  protected boolean search(Guard guard, long key) {
    return index.get(guard, order(key));
  }

  @Override
  public boolean apply(Guard guard, Op op, long key, long expected, long value) {
    // An update that finds nothing to do is a lookup, which is much shorter.
    if (op != Op.PUT && index.get(guard, order(key)) == (op == Op.INSERT)) {
      return op == Op.INSERT;
    }
    return list.update(guard, op, order(key), key, expected, value, null);
  }

  @Override
  public long size() {
    checkOpen();
    return index.size();
  }

  @Override
  public int updateAll(Op op, long[] keys, long[] values, int count) {
    return new Batch(list, this::order, op, keys, values, count).run(this::write);
  }

  @Override
  protected void scan(Guard guard, long from, Visitor visitor) {
    list.scan(guard, from, visitor);
  }

  private long order(long key) {
    return hash(key, seed0, seed1);
  }
}
