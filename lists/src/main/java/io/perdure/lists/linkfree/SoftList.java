package io.perdure.lists.linkfree;

import io.perdure.engine.nodes.Link;
import io.perdure.engine.nodes.Node;
import io.perdure.lists.Search;
import io.perdure.lists.core.PlainNodes;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Memory;

/**
 * SOFT, by Zuriel et al. (2019). Each key has a volatile cell in the list, and a persistent node
 * with three flags. A node is a member if start = end ≠ deleted; which value means "set" flips each
 * time the node is reused.
 *
 * <pre>
 *   cell:  intend to insert --1--&gt; inserted --2--&gt; intend to delete --3--&gt; deleted
 *   node:  start, key, value, end, psync          deleted, psync
 * </pre>
 *
 * The critical persistence events are the first write-backs of {@code end} and of {@code deleted}.
 * Updates linearize after them, at steps 1 and 3, so a search only has to read the cell's state:
 * the key is present in the middle two. Competing updates repeat the node's stores, which are the
 * same whoever makes them, and a late helper's guard keeps the node from being reused under it.
 */
sealed class SoftList extends VolatileLinkList permits SoftSleList {
  // A cell's state, in the flags of its link.
  static final long INTEND_TO_INSERT = Link.IFLAG;
  static final long INSERTED = 0;
  static final long INTEND_TO_DELETE = Link.DFLAG;
  static final long DELETED = Link.MARK;

  // A word of a cell.
  private static final long VALIDITY = Node.AUX;

  // Words of a node.
  private static final long START = Node.OLD;
  private static final long END = Node.AUX;
  private static final long GONE = Node.AUX2;

  SoftList(Pool pool, CatalogEntry entry, Search defaultSearch, Memory shadows) {
    super(pool, entry, defaultSearch, shadows);
  }

  /** A node is a member if start = end ≠ deleted. */
  static PlainNodes members(Memory memory) {
    return (node, state) -> {
      long end = memory.load(node + END);
      return memory.load(node + START) == end && memory.load(node + GONE) != end;
    };
  }

  /** The state of a cell as an operation may act on it. */
  long observe(Guard guard, long cell) {
    return state(cell);
  }

  @Override
  protected final boolean insert(Guard guard, long found, long key, long value) {
    long cell = 0;
    for (long curr = found; ; curr = find(guard, key)) {
      if (holds(curr, key)) {
        if (observe(guard, curr) == DELETED) {
          continue;
        }
        completeInsert(guard, curr);
        if (cell != 0) {
          guard.lines.discard(node(cell));
        }
        guard.value = cells.load(curr + CELL_VALUE);
        return false;
      }
      cell = cell != 0 ? cell : createCell(guard, key, value);
      cells.store(cell + Node.NEXT, curr | INTEND_TO_INSERT);
      if (tryLink(guard, cell)) {
        completeInsert(guard, cell);
        return true;
      }
    }
  }

  @Override
  protected final boolean remove(Guard guard, long curr, long key) {
    if (!holds(curr, key) || observe(guard, curr) == INTEND_TO_INSERT) {
      return false;
    }
    guard.lines.removing(node(curr));
    // Whoever takes step 2 owns the remove. The others help it, and then find the key absent.
    boolean won = advance(curr, INSERTED, INTEND_TO_DELETE);
    completeRemove(guard, curr);
    if (won) {
      guard.value = cells.load(curr + CELL_VALUE);
      unlinkAndRetire(guard, curr, key);
    }
    return won;
  }

  @Override
  final boolean read(Guard guard, long cell) {
    guard.value = window.follow(cell, CELL_VALUE);
    long state = observe(guard, cell);
    return state == INSERTED || state == INTEND_TO_DELETE;
  }

  @Override
  final void restoreCell(long cell, long node) {
    cells.store(cell + Node.KEY, memory.load(node + Node.KEY));
    cells.store(cell + CELL_VALUE, memory.load(node + Node.VALUE));
    cells.store(cell + VALIDITY, memory.load(node + END));
  }

  final long state(long cell) {
    return cells.load(cell + Node.NEXT) & Link.FLAGS;
  }

  final void completeInsert(Guard guard, long cell) {
    if (state(cell) == INTEND_TO_INSERT) {
      long node = node(cell);
      long validity = cells.load(cell + VALIDITY);
      memory.store(node + START, validity);
      memory.store(node + Node.KEY, cells.load(cell + Node.KEY));
      memory.store(node + Node.VALUE, cells.load(cell + CELL_VALUE));
      memory.store(node + END, validity);
      // Else a crash could lose a key that searches are about to find.
      memory.flush(node);
      guard.drain();
      refetch(guard, node);
      advance(cell, INTEND_TO_INSERT, INSERTED);
    }
  }

  final void completeRemove(Guard guard, long cell) {
    if (state(cell) == INTEND_TO_DELETE) {
      memory.store(node(cell) + GONE, cells.load(cell + VALIDITY));
      // Else a crash could bring back a key that searches are about to miss.
      memory.flush(node(cell));
      guard.drain();
      refetch(guard, node(cell));
      advance(cell, INTEND_TO_DELETE, DELETED);
    }
  }

  /** Returns false if the cell is past the first state, or another thread took it past. */
  private boolean advance(long cell, long from, long to) {
    while (true) {
      long link = cells.load(cell + Node.NEXT);
      if ((link & Link.FLAGS) != from) {
        return false;
      }
      // Linearization point of SOFT's insert at step 1, and of its remove at step 3. SOFT-SLE's
      // remove has it at step 2.
      if (cells.cas(cell + Node.NEXT, link, Link.target(link) | to)) {
        return true;
      }
    }
  }

  private long createCell(Guard guard, long key, long value) {
    long node = guard.lines.allocateNode();
    long owned = Node.ownedBy(entry.id());
    // A free node of ours has end = deleted, even if a crash cut its creation short. Any other
    // line is nobody's while its flags are reset.
    if (memory.load(node + Node.STATE) != owned
        || memory.load(node + END) != memory.load(node + GONE)) {
      memory.store(node + Node.STATE, 0);
      memory.store(node + START, 0);
      memory.store(node + END, 0);
      memory.store(node + GONE, 0);
      memory.store(node + Node.STATE, owned);
    }
    long cell = cell(node);
    cells.store(cell + Node.KEY, key);
    cells.store(cell + CELL_VALUE, value);
    cells.store(cell + VALIDITY, memory.load(node + GONE) ^ 1);
    return cell;
  }
}
