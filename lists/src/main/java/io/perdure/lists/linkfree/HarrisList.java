package io.perdure.lists.linkfree;

import io.perdure.engine.nodes.Link;
import io.perdure.engine.nodes.Node;
import io.perdure.engine.structure.Updates;
import io.perdure.lists.Search;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Memory;

/**
 * Harris's list with no flush and no fence, on the same nodes, allocator and reclamation as the
 * others. It is not durable: it is the baseline that shows what persistence costs. The catalog does
 * not know it, so it belongs in a pool that is thrown away.
 */
public final class HarrisList extends VolatileLinkList {
  private HarrisList(Pool pool, CatalogEntry entry) {
    super(pool, entry, Search.PERSISTENCE_FREE, pool.medium().pool());
  }

  /** Makes an empty list. */
  public static HarrisList create(Pool pool) {
    long head = Updates.run(pool, guard -> guard.lines.allocateNode());
    pool.medium().pool().store(head + Node.NEXT, Link.TAIL);
    return new HarrisList(pool, new CatalogEntry(head - Memory.LINE, -1, 0, "baseline", 0, 0));
  }

  @Override
  protected boolean insert(Guard guard, long found, long key, long value) {
    long node = 0;
    for (long curr = found; ; curr = find(guard, key)) {
      if (holds(curr, key)) {
        if (node != 0) {
          guard.lines.discard(node);
        }
        guard.value = memory.load(curr + CELL_VALUE);
        return false;
      }
      if (node == 0) {
        node = guard.lines.allocateNode();
        memory.store(node + Node.STATE, Node.ownedBy(entry.id()));
        memory.store(node + Node.KEY, key);
        memory.store(node + CELL_VALUE, value);
      }
      memory.store(node + Node.NEXT, curr);
      if (tryLink(guard, node)) {
        return true;
      }
    }
  }

  @Override
  protected boolean remove(Guard guard, long found, long key) {
    for (long curr = found; ; curr = find(guard, key)) {
      if (!holds(curr, key)) {
        return false;
      }
      long next = memory.load(curr + Node.NEXT);
      // Linearization point of the remove.
      if (!Link.isMarked(next) && memory.cas(curr + Node.NEXT, next, next | Link.MARK)) {
        guard.value = memory.load(curr + CELL_VALUE);
        unlinkAndRetire(guard, curr, key);
        return true;
      }
    }
  }

  @Override
  boolean read(Guard guard, long cell) {
    guard.value = window.follow(cell, CELL_VALUE);
    return !Link.isMarked(window.follow(cell, Node.NEXT));
  }

  @Override
  void restoreCell(long cell, long node) {
    throw new UnsupportedOperationException("the baseline does not survive its pool");
  }
}
