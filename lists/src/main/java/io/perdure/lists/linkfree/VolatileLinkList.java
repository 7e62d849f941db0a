package io.perdure.lists.linkfree;

import io.perdure.engine.nodes.Link;
import io.perdure.engine.nodes.Node;
import io.perdure.engine.structure.Visitor;
import io.perdure.lists.Search;
import io.perdure.lists.core.SortedList;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.Window;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Memory;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/**
 * A Harris list whose links nobody flushes: what LF, SOFT and the baseline share. It is made of
 * <em>cells</em>, which have a node's {@code next} and {@code key}. A cell is either the node
 * itself, or the node's {@linkplain Shadows shadow} in volatile memory.
 */
public abstract class VolatileLinkList extends SortedList {
  /** The word of a cell that has the value, except in LF. */
  static final long CELL_VALUE = Node.OLD;

  /** The memory that holds the cells. */
  final Memory cells;

  final long head;

  private final Window nodes;
  private final int shift;

  VolatileLinkList(Pool pool, CatalogEntry entry, Search defaultSearch, Memory cells) {
    super(pool, entry, defaultSearch, cells);
    this.cells = cells;
    this.nodes = Window.of(memory);
    this.shift = cells.equals(memory) ? 0 : 1;
    this.head = cell(entry.head());
  }

  /** Makes a marked cell's removal durable, if it is not yet. SOFT marks only after its psync. */
  void persistRemoval(Guard guard, long cell) {}

  /** Spares others the psync of {@link #persistRemoval}, which the caller has made. */
  void noteRemoval(long cell) {}

  /**
   * Whether the key of a cell that a search has reached is present; its value goes to the guard.
   */
  abstract boolean read(Guard guard, long cell);

  /** Fills in the cell of a node that is a durable member. */
  abstract void restoreCell(long cell, long node);

  /**
   * Links the members while no operation runs.
   *
   * @param inOrder gives each member's node to its argument, by rising key
   */
  final void restore(Consumer<LongConsumer> inOrder) {
    long[] pred = {head};
    inOrder.accept(
        node -> {
          restoreCell(cell(node), node);
          storeIfChanged(cells, pred[0] + Node.NEXT, cell(node));
          pred[0] = cell(node);
        });
    storeIfChanged(cells, pred[0] + Node.NEXT, Link.TAIL);
  }

  /**
   * Stores volatile links in the nodes, which makes the list a chain. No operation may be running.
   */
  final void save() {
    long cell = head;
    // Damaged bitmaps can have a member's line handed out again, and so spoil even the shadows.
    for (long fuel = fuel(); hasShadows() && cell != Link.TAIL; fuel--) {
      if (fuel == 0) {
        throw cycle(node(cell));
      }
      long next = Link.target(cells.load(cell + Node.NEXT));
      storeIfChanged(memory, node(cell) + Node.NEXT, node(next));
      cell = next;
    }
  }

  /**
   * The usual search meets no update, and answers from a cell whose link has no flag. It walks as
   * {@link #skip} does, but checks nothing twice, which shows on a short list.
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
        // This changes nothing, but keeps the reads below from sharing an addition with the walk.
        long cell = Link.target(link);
        guard.value = window.follow(cell, CELL_VALUE);
        if ((window.follow(cell, Node.NEXT) & Link.FLAGS) == 0) {
          // A processor cannot predict this. Standing alone, it is compiled without a branch.
          return found == key;
        }
        return holds(cell, key) && read(guard, cell);
      }
      least = after(least, found, link);
    }
  }

  @Override
  protected final void scan(Guard guard, long from, Visitor visitor) {
    long fuel = fuel();
    long first = Link.target(skip(false, guard, head, from));
    for (long cell = first; cell != Link.TAIL; cell = successor(cell)) {
      checkCell(cell);
      long key = cells.load(cell + Node.KEY);
      if (read(guard, cell) && !visitor.visit(key, key, guard.value)) {
        return;
      }
      if (--fuel == 0) {
        throw cycle(node(cell));
      }
    }
  }

  /**
   * Returns the first unmarked cell whose key is at least {@code key}, or the tail, and leaves its
   * predecessor and the link between them in the guard. It unlinks the marked cells between them.
   */
  @Override
  protected final long find(Guard guard, long key) {
    long link = skip(false, guard, head, key);
    long curr = Link.target(link);
    if (Link.isMarked(link)
        || (curr != Link.TAIL && Link.isMarked(window.follow(curr, Node.NEXT)))) {
      return findAndUnlink(guard, key);
    }
    checkCell(guard.pred);
    guard.link = link;
    return curr;
  }

  /** As {@link #find}, and it unlinks every marked cell on its way. */
  private long findAndUnlink(Guard guard, long key) {
    long pred = head;
    long link = headLink();
    for (long fuel = fuel(); fuel > 0; fuel--) {
      long curr = Link.target(link);
      long next = curr == Link.TAIL ? 0 : cells.load(curr + Node.NEXT);
      if (Link.isMarked(next)) {
        checkCell(curr);
        boolean unlinked = tryUnlink(guard, pred, link, next);
        noteRemoval(curr);
        if (unlinked) {
          link = retarget(link, Link.target(next));
        } else {
          pred = head;
          link = headLink();
          fuel = fuel();
        }
      } else if (curr == Link.TAIL || cells.load(curr + Node.KEY) >= key) {
        checkCell(pred);
        guard.pred = pred;
        guard.link = link;
        return curr;
      } else {
        pred = curr;
        link = next;
      }
    }
    throw cycle(node(pred));
  }

  /** Links a new cell where the last find ended. */
  final boolean tryLink(Guard guard, long cell) {
    // Linearization point of an insert, except in SOFT, whose new cell does not count yet.
    return cells.cas(guard.pred + Node.NEXT, guard.link, retarget(guard.link, cell));
  }

  /** Unlinks and retires the cell that the last find returned, which the caller has marked. */
  final void unlinkAndRetire(Guard guard, long cell, long key) {
    if (!tryUnlink(guard, guard.pred, guard.link, cells.load(cell + Node.NEXT))) {
      // Only a cell that may still be linked is worth a store to a line that was just flushed.
      noteRemoval(cell);
      find(guard, key);
    }
    guard.lines.retire(node(cell));
  }

  final boolean holds(long cell, long key) {
    if (cell == Link.TAIL || window.follow(cell, Node.KEY) != key) {
      return false;
    }
    checkCell(cell);
    return true;
  }

  /**
   * Follows a psync. A flush may evict its node, and no walk passes one that has a shadow or is
   * unlinked, so the next update of that node would wait for memory. This reads the node of the
   * psync before, while the processor is waiting for the present one anyway.
   */
  final void refetch(Guard guard, long node) {
    guard.touched = nodes.touch(guard.lastFlushed);
    guard.lastFlushed = node;
  }

  /** Whether the cells are in volatile memory. */
  final boolean hasShadows() {
    return shift != 0;
  }

  final long cell(long node) {
    return node >>> shift;
  }

  final long node(long cell) {
    return cell << shift;
  }

  /** Leaves a line clean that already holds the value. */
  static void storeIfChanged(Memory memory, long offset, long value) {
    if (memory.load(offset) != value) {
      memory.store(offset, value);
    }
  }

  private boolean tryUnlink(Guard guard, long pred, long link, long next) {
    persistRemoval(guard, Link.target(link));
    return cells.cas(pred + Node.NEXT, link, retarget(link, Link.target(next)));
  }

  private long successor(long cell) {
    return Link.target(cells.load(cell + Node.NEXT));
  }

  private long headLink() {
    long link = cells.load(head + Node.NEXT);
    if (Link.isMarked(link)) {
      throw entry.damaged("the head is marked", entry.head());
    }
    return link;
  }

  /** Shadows were checked when they were restored. */
  private void checkCell(long cell) {
    if (!hasShadows() && cell != head) {
      checkOwned(cell);
    }
  }

  /** A link's flags describe its holder, so they stay when its target changes. */
  private static long retarget(long link, long target) {
    return (link & Link.FLAGS) | target;
  }
}
