package io.perdure.lists.linked;

import io.perdure.engine.nodes.Link;
import io.perdure.engine.nodes.Node;
import io.perdure.engine.structure.Visitor;
import io.perdure.lists.Search;
import io.perdure.lists.core.SortedList;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;

/**
 * What the lists that persist their links share: {@code find} and the four searches.
 *
 * <p>A search's answer rests on the link into the node where it stops and, where marks are
 * persisted, on that node's mark. PL persists just those. PF writes nothing and answers as if the
 * update that dirtied them had not happened yet, so with PF an update linearizes only when its
 * dirty bit is cleared. A crash may then keep an update that no operation could have seen: that is
 * durable linearizability, but not SLE linearizability.
 */
public abstract sealed class PersistentLinkList extends SortedList
    permits PhysicalDeleteList, LogicalDeleteList {
  final Links links;
  private final long head;
  private final boolean versioned;

  PersistentLinkList(Pool pool, CatalogEntry entry, Search defaultSearch, Links links) {
    super(pool, entry, defaultSearch, pool.medium().pool());
    this.links = links;
    this.head = entry.head();
    this.versioned = links.hasVersions();
  }

  /** Works towards unlinking {@code curr}, whose link {@code next} is marked. */
  abstract void helpUnlink(Guard guard, long pred, long link, long curr, long next);

  /** Whether a node that a search has reached by a durable link counts as present. */
  abstract boolean isPresent(Guard guard, long node, boolean mayPersist);

  /**
   * The paper's {@code Find}. Returns the first node whose key is at least {@code key}, or the
   * tail, and leaves its predecessor and the link between them in the guard. Both nodes were
   * unmarked, and the links into both are durable.
   */
  @Override
  protected final long find(Guard guard, long key) {
    long link = skipPlain(versioned, guard, head, key);
    long curr = Link.target(link);
    if ((link & Link.FLAGS) != 0
        || (curr != Link.TAIL && Link.isMarked(window.follow(curr, Node.NEXT)))) {
      return findAndHelp(guard, key);
    }
    if (guard.pred != head) {
      checkOwned(guard.pred);
    }
    if (curr != Link.TAIL) {
      checkOwned(curr);
    }
    guard.link = link;
    return curr;
  }

  /**
   * As {@link #find}, where another update is in the way. The paper passes marked nodes here, and
   * leaves them to its callers; this helps to unlink each one, and starts again.
   */
  private long findAndHelp(Guard guard, long key) {
    restart:
    while (true) {
      long grandparent = head;
      long inLink = 0;
      long pred = head;
      long link = memory.load(head + Node.NEXT);
      if (Link.isMarked(link)) {
        throw entry.damaged("the head is marked", head);
      }
      long curr = Link.target(link);
      for (long fuel = fuel(); curr != Link.TAIL; curr = Link.target(link)) {
        long next = memory.load(curr + Node.NEXT);
        if (Link.isMarked(next)) {
          checkOwned(curr);
          persistIfDirty(guard, grandparent, inLink);
          helpUnlink(guard, pred, link, curr, next);
          continue restart;
        }
        if (memory.load(curr + Node.KEY) >= key) {
          checkOwned(curr);
          break;
        }
        if (--fuel == 0) {
          throw cycle(curr);
        }
        grandparent = pred;
        inLink = link;
        pred = curr;
        link = next;
      }
      if (pred != head) {
        checkOwned(pred);
      }
      persistIfDirty(guard, grandparent, inLink);
      guard.link = persistIfDirty(guard, pred, link);
      guard.pred = pred;
      return curr;
    }
  }

  /** Persists a link if it is dirty, and returns its durable form. */
  final long persistIfDirty(Guard guard, long node, long link) {
    if (!Link.isDirty(link)) {
      return link;
    }
    links.persist(guard, node, link);
    return links.durable(link);
  }

  /** Whether a node holds a key; if so, its value is left in the guard. */
  final boolean holds(Guard guard, long node, long key) {
    if (node == Link.TAIL || window.follow(node, Node.KEY) != key) {
      return false;
    }
    guard.value = window.follow(node, Node.VALUE);
    return true;
  }

  /** The paper's {@code CreateNode}: allocates a node and fills in all but its link. */
  final long createNode(Guard guard, long key, long value) {
    long node = guard.lines.allocateNode();
    memory.store(node + Node.STATE, Node.ownedBy(entry.id()));
    memory.store(node + Node.KEY, key);
    memory.store(node + Node.VALUE, value);
    return node;
  }

  @Override
  protected final boolean search(Guard guard, long key, Search search) {
    long node;
    if (search == Search.PERSISTENCE_FREE) {
      node = persistenceFree(guard, key);
    } else if (search == Search.PERSIST_LAST) {
      node = persistLast(guard, key);
    } else if (search == Search.PERSIST_ALL) {
      node = persistAll(guard, key);
    } else {
      node = asyncPersistAll(guard, key);
    }
    if (node == Link.TAIL) {
      return false;
    }
    checkOwned(node);
    guard.value = window.follow(node, Node.VALUE);
    long found = window.follow(node, Node.KEY);
    if (!Link.isMarked(window.follow(node, Node.NEXT))) {
      // A processor cannot predict this. Standing alone, it is compiled without a branch.
      return found == key;
    }
    return found == key && isPresent(guard, node, search != Search.PERSISTENCE_FREE);
  }

  @Override
  protected final void scan(Guard guard, long from, Visitor visitor) {
    long fuel = fuel();
    for (long node = persistLast(guard, from); node != Link.TAIL; node = successor(guard, node)) {
      checkOwned(node);
      long key = memory.load(node + Node.KEY);
      if (isPresent(guard, node, true)
          && !visitor.visit(key, key, memory.load(node + Node.VALUE))) {
        return;
      }
      if (--fuel == 0) {
        throw cycle(node);
      }
    }
  }

  /** The paper's {@code PersistenceFreeContains}, up to the node that it answers from. */
  private long persistenceFree(Guard guard, long key) {
    long start = head;
    for (long least = Long.MIN_VALUE; ; least = after(least, start)) {
      long link = traverse(guard, start, key);
      if (!Link.isDirty(link)) {
        return Link.target(link);
      }
      start = links.durableSuccessor(guard.pred, link);
      if (isTerminal(start, key)) {
        return start;
      }
    }
  }

  private long persistLast(Guard guard, long key) {
    long link = traverse(guard, head, key);
    return Link.target(persistIfDirty(guard, guard.pred, link));
  }

  private long persistAll(Guard guard, long key) {
    long node = head;
    for (long least = Long.MIN_VALUE; ; least = after(least, node)) {
      long link = skipPlain(versioned, guard, node, key);
      node = Link.target(persistIfDirty(guard, guard.pred, link));
      if (isTerminal(node, key)) {
        return node;
      }
    }
  }

  /**
   * Notes each link that it flushes as three words, and fences early only if the notes are full.
   */
  private long asyncPersistAll(Guard guard, long key) {
    long[] notes = guard.flushed;
    int noted = 0;
    long node = head;
    for (long least = Long.MIN_VALUE; ; least = after(least, node)) {
      long link = skipPlain(versioned, guard, node, key);
      node = guard.pred;
      if (Link.isDirty(link)) {
        notes[noted++] = node;
        notes[noted++] = link;
        notes[noted++] = links.witness(node);
        links.flush(node, link);
      }
      node = Link.target(link);
      boolean done = isTerminal(node, key);
      if (noted > 0 && (done || noted + 3 > notes.length)) {
        guard.drain();
        for (int i = 0; i < noted; i += 3) {
          links.confirm(notes[i], notes[i + 1], notes[i + 2]);
        }
        noted = 0;
      }
      if (done) {
        return node;
      }
    }
  }

  /** Returns the link into the terminal node, and leaves its holder in the guard. */
  private long traverse(Guard guard, long start, long key) {
    return skip(versioned, guard, start, key);
  }

  private long successor(Guard guard, long node) {
    return Link.target(persistIfDirty(guard, node, memory.load(node + Node.NEXT)));
  }

  private long after(long least, long node) {
    return after(least, window.follow(node, Node.KEY), node);
  }

  private boolean isTerminal(long node, long key) {
    return node == Link.TAIL || window.follow(node, Node.KEY) >= key;
  }
}
