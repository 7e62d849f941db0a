package io.perdure.lists.core;

import io.perdure.engine.nodes.Link;
import io.perdure.engine.nodes.Node;
import io.perdure.engine.structure.LongStructure;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.ResultForm;
import io.perdure.lists.Search;
import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.Window;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Memory;

/** One of the lists: a set of keys, each with the value that it was inserted with. */
public abstract class SortedList extends LongStructure {
  /** Reads the memory that holds the links and the keys. */
  protected final Window window;

  private final Search defaultSearch;

  protected SortedList(Pool pool, CatalogEntry entry, Search defaultSearch, Memory cells) {
    super(pool, entry);
    this.window = Window.of(cells);
    this.defaultSearch = defaultSearch;
  }

  /** Looks a key up. Only the lists that have search variants heed {@code search}. */
  public final long get(long key, Search search, ResultForm form, long fallback) {
    Guard guard = enter();
    try {
      return form.fold(search(guard, key, search), guard.value, fallback);
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  /** As {@link #get}, where only the presence matters. No branch here depends on the answer. */
  public final boolean contains(long key, Search search) {
    Guard guard = enter();
    try {
      return search(guard, key, search);
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  /** A list counts its keys. */
  @Override
  public final long size() {
    long[] count = {0};
    scan(Long.MIN_VALUE, (order, key, value) -> ++count[0] > 0);
    return count[0];
  }

  @Override
  public final boolean isSorted() {
    return true;
  }

  /** Each batch of a cursor walks the list from its head. */
  @Override
  protected final int largestBatch() {
    return 1 << 16;
  }

  @Override
  protected final boolean search(Guard guard, long key) {
    return search(guard, key, defaultSearch);
  }

  /** Whether the key is present; if so, its value is left in the guard. */
  protected abstract boolean search(Guard guard, long key, Search search);

  @Override
  public final boolean apply(Guard guard, Op op, long key, long expected, long value) {
    if (op != Op.INSERT && op != Op.REMOVE) {
      throw new UnsupportedOperationException("a list cannot " + op);
    }
    // The walk comes first, and once for both updates. The compiler stops inlining some way into a
    // large method, and if that falls inside the walk, each of its steps makes calls.
    long found = find(guard, key);
    return op == Op.INSERT ? !insert(guard, found, key, value) : remove(guard, found, key);
  }

  /** Returns the place of a key in the list, and leaves the link into it in the guard. */
  protected abstract long find(Guard guard, long key);

  /**
   * Whether the key was added; if not, its value is left in the guard.
   *
   * @param found what {@link #find} has just returned
   */
  protected abstract boolean insert(Guard guard, long found, long key, long value);

  /**
   * Whether the key was removed; if so, its value is left in the guard.
   *
   * @param found what {@link #find} has just returned
   */
  protected abstract boolean remove(Guard guard, long found, long key);

  /**
   * The walk in which every list spends its time. It goes towards a key, and stops at the first
   * link that has a flag, or leads to the tail or to a key that is not less. So every link that it
   * has passed was durable and unmarked. It returns that link, and leaves its holder in the guard's
   * {@code pred}.
   *
   * <p>It calls nothing that writes, so the compiler keeps it in registers.
   *
   * @param versioned whether links have a stamp to take off, which costs a cycle in five
   */
  protected final long skipPlain(boolean versioned, Guard guard, long start, long key) {
    guard.pred = start;
    long link = window.follow(start, Node.NEXT);
    long least = Long.MIN_VALUE;
    while ((link & Link.FLAGS) == 0) {
      long cell = versioned ? Link.target(link) : link;
      if (cell == Link.TAIL) {
        break;
      }
      long found = window.follow(cell, Node.KEY);
      if (found >= key) {
        break;
      }
      least = after(least, found, cell);
      // In a local, this would put a move between one load and the next.
      guard.pred = cell;
      link = window.follow(cell, Node.NEXT);
    }

    return link;
  }

  /** As {@link #skipPlain}, but it passes flagged links too. */
  protected final long skip(boolean versioned, Guard guard, long start, long key) {
    long link = skipPlain(versioned, guard, start, key);
    return (link & Link.FLAGS) == 0 ? link : skipFlagged(guard, link, key);
  }

  /** Returns the least key that may follow a cell's. Keys that rise rule a cycle out. */
  protected final long after(long least, long key, long cell) {
    if (key < least) {
      throw cycle(cell);
    }
    return key + 1;
  }

  private long skipFlagged(Guard guard, long flagged, long key) {
    long link = flagged;
    long least = Long.MIN_VALUE;
    for (long cell = Link.target(link); cell != Link.TAIL; cell = Link.target(link)) {
      long found = window.follow(cell, Node.KEY);
      if (found >= key) {
        break;
      }
      least = after(least, found, cell);
      guard.pred = cell;
      link = window.follow(cell, Node.NEXT);
    }
    return link;
  }

  /** Throws unless a line is one of this structure's nodes. The cells must be the nodes. */
  protected final void checkOwned(long node) {
    if (node % Memory.LINE != 0 || Node.owner(window.follow(node, Node.STATE)) != entry.id()) {
      throw entry.damaged("a link leads to a line that is not one of its nodes", node);
    }
  }
}
