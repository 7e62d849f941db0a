package io.perdure.lists.linked;

import io.perdure.engine.nodes.Link;
import io.perdure.engine.nodes.Node;
import io.perdure.lists.Search;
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
final class PhysicalDeleteList extends PersistentLinkList {
  PhysicalDeleteList(Pool pool, CatalogEntry entry, Search defaultSearch, Links links) {
    super(pool, entry, defaultSearch, links);
  }

  @Override
  protected boolean insert(Guard guard, long found, long key, long value) {
    long node = 0;
    for (long curr = found; ; curr = find(guard, key)) {
      if (holds(guard, curr, key)) {
        if (node != 0) {
          guard.lines.discard(node);
        }
        return false;
      }
      if (helpUpdate(guard, guard.pred, guard.link)) {
        continue;
      }
      node = node != 0 ? node : createNode(guard, key, value);
      if (links.tryInsert(guard, guard.pred, guard.link, node)) {
        return true;
      }
    }
  }

  @Override
  protected boolean remove(Guard guard, long found, long key) {
    for (long curr = found; ; curr = find(guard, key)) {
      if (!holds(guard, curr, key)) {
        return false;
      }
      long pred = guard.pred;
      long link = guard.link;
      if (helpUpdate(guard, pred, link)) {
        continue;
      }
      guard.lines.removing(curr);
      // Whoever sets the flag owns the remove, whoever finishes it. It linearizes later, in
      // helpMarked.
      if (memory.cas(pred + Node.NEXT, link, link | Link.DFLAG)) {
        helpRemove(guard, pred, link | Link.DFLAG);
        // The paper returns here, though a helper may have unlinked and not yet persisted.
        persistIfDirty(guard, pred, memory.load(pred + Node.NEXT));
        guard.lines.retire(curr);
        return true;
      }
    }
  }

  @Override
  void helpUnlink(Guard guard, long pred, long link, long curr, long next) {
    long now = memory.load(pred + Node.NEXT);
    if (!helpUpdate(guard, pred, now) && now == link) {
      throw entry.damaged("a node is marked though its predecessor is not flagged", curr);
    }
  }

  @Override
  boolean isPresent(Guard guard, long node, boolean mayPersist) {
    return true;
  }

  /**
   * The paper's {@code HelpUpdate}: finishes the remove that has flagged a link, and tells whether
   * there is one. Its other case, a marked node, is dealt with by {@code find}.
   */
  private boolean helpUpdate(Guard guard, long node, long link) {
    if (!Link.isDflagged(link)) {
      return false;
    }
    // The paper passes the bare pointer here, which never equals the flagged link.
    helpRemove(guard, node, link);
    return true;
  }

  /** The paper's {@code HelpRemove}: returns once the target of a flagged link is unlinked. */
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
        helpMarked(guard, parent, link, next);
      }
    }
  }

  /** The paper's {@code HelpMarked}: durably swings a flagged link past its marked target. */
  private void helpMarked(Guard guard, long parent, long flagged, long next) {
    links.tryUnlink(guard, parent, flagged, next);
  }

  private long victimLink(long flagged) {
    checkOwned(Link.target(flagged));
    return memory.load(Link.target(flagged) + Node.NEXT);
  }
}
