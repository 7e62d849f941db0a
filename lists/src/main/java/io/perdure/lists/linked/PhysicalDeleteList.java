package io.perdure.lists.linked;

import io.perdure.lists.core.Link;
import io.perdure.lists.core.Node;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;

/**
 * PD, and with {@link SingleWordLinks} PD-S: the physical-delete list of Coccimiglio, Brown and
 * Ravi, on the lock-free list of Fomitchev and Ruppert. A key is present for as long as its node is
 * linked, so only links are ever persisted. Flags and marks merely order the threads, and recovery
 * drops those that reach the medium.
 *
 * <pre>
 *   remove b    1. dflag     p -f-&gt; b ---&gt; s     only b's unlinking can change p's link now
 *               2. mark      p -f-&gt; b -m-&gt; s     nothing can change b's link now
 *               3. unlink    p -----------&gt; s     dirty
 *               4. persist
 * </pre>
 *
 * The critical persistence event of a remove is the first write-back of step 3; that of an insert
 * is the later of the write-backs of its link and its node. Where searches persist, an update
 * linearizes at the CAS that changes the link; with PF, at the one that clears its dirty bit. An
 * update that fails linearizes when {@code find} knows the link that it rests on to be durable.
 *
 * <p>It departs from the paper's listing in five repairs: two are here, marked "the paper", and
 * three are in {@link DoubleWordLinks}. Flagging and marking leave {@code old} at zero, so they use
 * a plain CAS. Helping is a loop, since a chain of flags can be as long as there are threads.
 */
public final class PhysicalDeleteList extends PersistentLinkList {
  public PhysicalDeleteList(Pool pool, CatalogEntry entry, Links links) {
    super(pool, entry, links);
  }

  @Override
  protected boolean insert(Guard guard, long key, long value) {
    long node = 0;
    while (true) {
      long curr = find(guard, key);
      if (holds(guard, curr, key)) {
        if (node != 0) {
          guard.discard(node);
        }
        return false;
      }
      if (Link.isDflagged(guard.link)) {
        // The paper passes the bare pointer here, which never equals the flagged link.
        helpRemove(guard, guard.pred, guard.link);
        continue;
      }
      node = node != 0 ? node : createNode(guard, key, value);
      if (links.tryInsert(guard, guard.pred, guard.link, node)) {
        return true;
      }
    }
  }

  @Override
  protected boolean remove(Guard guard, long key) {
    while (true) {
      long curr = find(guard, key);
      if (!holds(guard, curr, key)) {
        return false;
      }
      long pred = guard.pred;
      long link = guard.link;
      if (Link.isDflagged(link)) {
        helpRemove(guard, pred, link);
        continue;
      }
      guard.removing(curr);
      // Whoever sets the flag owns the remove, whoever finishes it.
      if (memory.cas(pred + Node.NEXT, link, link | Link.DFLAG)) {
        helpRemove(guard, pred, link | Link.DFLAG);
        // The paper returns here, though a helper may have unlinked and not yet persisted.
        settle(guard, pred, memory.load(pred + Node.NEXT));
        guard.retire(curr);
        return true;
      }
    }
  }

  @Override
  void helpMarked(Guard guard, long pred, long link, long curr, long next) {
    long now = memory.load(pred + Node.NEXT);
    if (Link.isDflagged(now)) {
      helpRemove(guard, pred, now);
    } else if (now == link) {
      throw damaged(entry, "a node is marked though its predecessor is not flagged", curr);
    }
  }

  @Override
  boolean isPresent(Guard guard, long node, boolean mayPersist) {
    return true;
  }

  /** Returns once the target of a flagged link is unlinked. */
  private void helpRemove(Guard guard, long pred, long flagged) {
    while (memory.load(pred + Node.NEXT) == flagged) {
      // A victim that is itself flagged cannot be marked, so work on the end of the chain.
      long parent = pred;
      long link = flagged;
      long next = victimLink(link);
      for (long fuel = fuel(); Link.isDflagged(next); fuel--) {
        if (fuel == 0) {
          throw cycle(parent);
        }
        parent = Link.target(link);
        link = next;
        next = victimLink(link);
      }
      long victim = Link.target(link);
      if (Link.isDirty(next)) {
        links.persist(guard, victim, next);
      } else if (Link.isMarked(next) || memory.cas(victim + Node.NEXT, next, next | Link.MARK)) {
        links.tryUnlink(guard, parent, link, next);
      }
    }
  }

  private long victimLink(long flagged) {
    checkOwned(Link.target(flagged));
    return memory.load(Link.target(flagged) + Node.NEXT);
  }
}
