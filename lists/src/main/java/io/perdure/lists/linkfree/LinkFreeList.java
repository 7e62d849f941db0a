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
 * LF, the Link-Free list of Zuriel et al. (2019), and the paper's LF-V2, which is the same with its
 * cells in volatile memory. A node says by itself whether it is a member: it is one if it is valid
 * and unmarked. Recovery finds members by scanning.
 *
 * <pre>
 *   insert    1. make invalid    2. fill    3. link    4. make valid    5. psync, set insert flag
 *   remove    1. make valid      2. mark    3. psync   4. unlink, or else set delete flag
 * </pre>
 *
 * The critical persistence events are the first write-backs of step 4 of an insert and step 2 of a
 * remove; updates linearize at the link and the mark. Whoever answers from a node first completes
 * its pending steps, and the flags spare later threads a psync. Since no marked node is unlinked
 * before its psync, the medium never holds two members with one key.
 *
 * <p>The original flips one validity bit at each reuse. Here lines pass between algorithms, so the
 * first store sets the owner and both bits at once. For the same reason a node that loses its CAS
 * can stay invalid when it is freed.
 */
final class LinkFreeList extends VolatileLinkList {
  private static final long V1 = 1;
  private static final long V2 = 2;

  // Words of the cell, set once the node is known to be durable in that state.
  private static final long INSERT_FLAG = Node.OLD;
  private static final long DELETE_FLAG = Node.AUX;

  private final long valid;

  /** For LF the cells are the pool itself; for LF-V2, the shadows. */
  LinkFreeList(Pool pool, CatalogEntry entry, Search defaultSearch, Memory cells) {
    super(pool, entry, defaultSearch, cells);
    this.valid = Node.ownedBy(entry.id()) | V1 | V2;
  }

  /** A node is a member if it is valid and unmarked. */
  static PlainNodes members(Memory memory) {
    return (node, state) ->
        (int) state == (V1 | V2) && !Link.isMarked(memory.load(node + Node.NEXT));
  }

  @Override
  protected boolean insert(Guard guard, long found, long key, long value) {
    long cell = 0;
    for (long curr = found; ; curr = find(guard, key)) {
      if (holds(curr, key)) {
        completeInsert(guard, curr);
        if (cell != 0) {
          guard.lines.discard(node(cell));
        }
        guard.value = memory.load(node(curr) + Node.VALUE);
        return false;
      }
      cell = cell != 0 ? cell : createCell(guard, key, value);
      cells.store(cell + Node.NEXT, curr);
      if (tryLink(guard, cell)) {
        completeInsert(guard, cell);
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
      long next = cells.load(curr + Node.NEXT);
      guard.lines.removing(node(curr));
      makeValid(curr);
      // Linearization point of the remove.
      if (!Link.isMarked(next) && cells.cas(curr + Node.NEXT, next, next | Link.MARK)) {
        guard.value = memory.load(node(curr) + Node.VALUE);
        unlinkAndRetire(guard, curr, key);
        return true;
      }
    }
  }

  @Override
  boolean read(Guard guard, long cell) {
    guard.value = memory.follow(node(cell) + Node.VALUE);
    if (Link.isMarked(window.follow(cell, Node.NEXT))) {
      persistRemoval(guard, cell);
      noteRemoval(cell);
      return false;
    }
    completeInsert(guard, cell);
    return true;
  }

  /**
   * As the search that it replaces, where the node must also be ours and known to be durable. With
   * a call for that test, the compiler would keep the variables of a long walk on the stack.
   */
  @Override
  protected boolean search(Guard guard, long key, Search search) {
    long link = window.follow(head, Node.NEXT);
    for (long least = Long.MIN_VALUE; ; link = window.follow(link, Node.NEXT)) {
      if ((link & Link.BELOW_TARGET) != 0) {
        link = Link.target(link);
      }
      if (link == Link.TAIL) {
        return false;
      }
      long found = window.follow(link, Node.KEY);
      if (found >= key) {
        long cell = Link.target(link);
        guard.value =
            hasShadows() ? memory.follow(node(cell) + Node.VALUE) : window.follow(cell, Node.VALUE);
        if ((hasShadows() || window.follow(cell, Node.STATE) == valid)
            && !Link.isMarked(window.follow(cell, Node.NEXT))
            && window.follow(cell, INSERT_FLAG) != 0) {
          return found == key;
        }
        return holds(cell, key) && read(guard, cell);
      }
      least = after(least, found, link);
    }
  }

  @Override
  void persistRemoval(Guard guard, long cell) {
    if (cells.load(cell + DELETE_FLAG) == 0) {
      if (hasShadows()) {
        memory.store(node(cell) + Node.NEXT, Link.MARK);
      }
      // Else a crash could bring back a key that someone has seen to be absent.
      memory.flush(node(cell));
      guard.drain();
      refetch(guard, node(cell));
    }
  }

  @Override
  void noteRemoval(long cell) {
    if (cells.load(cell + DELETE_FLAG) == 0) {
      cells.store(cell + DELETE_FLAG, 1);
    }
  }

  @Override
  void restoreCell(long cell, long node) {
    storeIfChanged(cells, cell + Node.KEY, memory.load(node + Node.KEY));
    storeIfChanged(cells, cell + INSERT_FLAG, 1);
    storeIfChanged(cells, cell + DELETE_FLAG, 0);
  }

  private void completeInsert(Guard guard, long cell) {
    if (cells.load(cell + INSERT_FLAG) == 0) {
      makeValid(cell);
      // Else a crash could lose a key that someone has seen to be present.
      memory.flush(node(cell));
      guard.drain();
      refetch(guard, node(cell));
      cells.store(cell + INSERT_FLAG, 1);
    }
  }

  private void makeValid(long cell) {
    storeIfChanged(memory, node(cell) + Node.STATE, valid);
  }

  private long createCell(Guard guard, long key, long value) {
    long node = guard.lines.allocateNode();
    long cell = cell(node);
    memory.store(node + Node.STATE, valid & ~V2);
    memory.store(node + Node.KEY, key);
    memory.store(node + Node.VALUE, value);
    if (hasShadows()) {
      memory.store(node + Node.NEXT, 0);
      cells.store(cell + Node.KEY, key);
    }
    cells.store(cell + INSERT_FLAG, 0);
    cells.store(cell + DELETE_FLAG, 0);
    return cell;
  }
}
