package io.perdure.lists.maps;

import io.perdure.lists.core.LongStructure;
import io.perdure.lists.core.Op;
import io.perdure.lists.core.Visitor;
import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import io.perdure.runtime.NoRoom;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;

/** A map from {@code long} to {@code long}: an {@link EntryList} under some index. */
public abstract sealed class LongMap extends LongStructure permits LongHashMap, LongOrderedMap {
  /** Enough to make one fence cheap, even an msync, and few enough not to hold reclamation up. */
  private static final int BATCH = 1 << 15;

  LongMap(Pool pool, CatalogEntry entry) {
    super(pool, entry);
  }

  abstract EntryList list();

  /** What the list is sorted by: a bijection of the key. */
  public abstract long order(long key);

  /**
   * Inserts or puts the first {@code count} pairs, in order, with one psync for each batch, and
   * returns how many keys were new. If it throws, some first part of them is durably in.
   */
  public final int updateAll(Op op, long[] keys, long[] values, int count) {
    Batch batch = new Batch(op, keys, values, count);
    while (batch.done < count) {
      write(batch::applySome);
    }
    return batch.added;
  }

  @Override
  protected boolean apply(Guard guard, Op op, long key, long expected, long value) {
    return list().update(guard, op, order(key), key, expected, value, null);
  }

  @Override
  protected final void scan(Guard guard, long from, Visitor visitor) {
    list().scan(guard, from, visitor);
  }

  private final class Batch {
    private final Op op;
    private final long[] keys;
    private final long[] values;
    private final int count;

    /** The nodes that are flushed and not yet drained, each followed by its state. */
    private final long[] owed;

    private int done;
    private int added;

    Batch(Op op, long[] keys, long[] values, int count) {
      this.op = op;
      this.keys = keys;
      this.values = values;
      this.count = count;
      this.owed = new long[2 * Math.min(count, BATCH)];
    }

    /** Returns where it got to. It asks for room only if it got nowhere. */
    int applySome(Guard guard) {
      int first = done;
      int end = first + Math.min(count - first, BATCH);
      int noted = 0;
      try {
        for (; done < end; done++) {
          long key = keys[done];
          added += list().change(guard, op, order(key), key, 0, values[done], null) ? 0 : 1;
          if (list().flush(guard.pred, guard.link)) {
            owed[noted++] = guard.pred;
            owed[noted++] = guard.link;
          }
        }
      } catch (NoRoom e) {
        if (done == first) {
          throw e;
        }
      }
      if (noted > 0) {
        guard.drain();
      }
      for (int i = 0; i < noted; i += 2) {
        list().confirm(owed[i], owed[i + 1]);
      }
      guard.book(Activity.INSERT);
      return done;
    }
  }
}
