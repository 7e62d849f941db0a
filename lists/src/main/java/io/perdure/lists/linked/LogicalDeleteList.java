package io.perdure.lists.linked;

import io.perdure.engine.nodes.Link;
import io.perdure.engine.nodes.Node;
import io.perdure.lists.Search;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;

/**
 * The lists on Harris's: LD with {@link DoubleWordLinks}, LD-S with {@link SingleWordLinks}, and LP
 * with {@link LinkAndPersist}. The paper gives no listing for LD; this follows its prose.
 *
 * <pre>
 *   remove b    1. mark, persist      p ---&gt; b -m-&gt; s     the key is gone
 *               2. unlink, persist    p ----------&gt; s     the node may be reused
 * </pre>
 *
 * A key is present while its node is linked and unmarked. The critical persistence event of a
 * remove is the first write-back of its mark, and recovery unlinks every marked node; that of an
 * insert is the later of the write-backs of its link and its node. Where searches persist, an
 * update linearizes at the CAS that links or marks; with PF, at the one that clears that dirty bit.
 *
 * <p>Three orders keep the medium consistent with every answer given:
 *
 * <ul>
 *   <li>A node is marked only once the link into it is durable, so a mark on the medium belongs to
 *       a key that was durably present.
 *   <li>A node is unlinked only once its mark is durable, so whoever fails to find it, or inserts
 *       its key again, rests on a durable remove.
 *   <li>A node is retired only once its unlinking is durable, so no link on the medium leads to
 *       reused memory. That is why a remove pays its second psync before it returns.
 * </ul>
 */
final class LogicalDeleteList extends PersistentLinkList {
  LogicalDeleteList(Pool pool, CatalogEntry entry, Search defaultSearch, Links links) {
    super(pool, entry, defaultSearch, links);
  }

  @Override
  protected boolean insert(Guard guard, long found, long key, long value) {
    long node = 0;
    for (long curr = found; !holds(guard, curr, key); curr = find(guard, key)) {
      node = node != 0 ? node : createNode(guard, key, value);
      if (links.tryInsert(guard, guard.pred, guard.link, node)) {
        return true;
      }
    }
    if (node != 0) {
      guard.lines.discard(node);
    }
    return false;
  }

  @Override
  protected boolean remove(Guard guard, long found, long key) {
    for (long curr = found; ; curr = find(guard, key)) {
      if (!holds(guard, curr, key)) {
        return false;
      }
      long next = persistIfDirty(guard, curr, memory.load(curr + Node.NEXT));
      guard.lines.removing(curr);
      if (!Link.isMarked(next) && links.tryMark(guard, curr, next)) {
        if (!links.tryUnlink(guard, guard.pred, guard.link, next)) {
          // A find unlinks the node if it is still there, and persists the link that replaced it.
          find(guard, key);
        }
        guard.lines.retire(curr);
        return true;
      }
    }
  }

  @Override
  void helpUnlink(Guard guard, long pred, long link, long curr, long next) {
    if (Link.target(next) != Link.TAIL
        && memory.load(Link.target(next) + Node.KEY) <= memory.load(curr + Node.KEY)) {
      throw cycle(curr);
    }
    long durable = persistIfDirty(guard, pred, link);
    links.tryUnlink(guard, pred, durable, persistIfDirty(guard, curr, next));
  }

  @Override
  boolean isPresent(Guard guard, long node, boolean mayPersist) {
    long next = memory.load(node + Node.NEXT);
    if (mayPersist && Link.isMarked(next)) {
      next = persistIfDirty(guard, node, next);
    }
    return !Link.isMarked(next) || Link.isDirty(next);
  }
}
