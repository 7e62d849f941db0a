package io.perdure.maps.blocks;

import io.perdure.PerdureException;
import io.perdure.engine.structure.ByteMap;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Medium;
import io.perdure.spi.Extent;
import io.perdure.spi.Memory;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Leads a lookup in a large hash map of longs straight to its leaf. It is volatile, and fills as
 * lookups go through the branches.
 *
 * <p>For each <em>depth</em> d there is a table of 2^d cells, one for each value of the top d bits
 * of an order. A cell may name the leaf that covers all of its orders. A leaf appears only in the
 * first table whose cells are no wider than it is, and in the next three, so its hints are quickly
 * removed. Lookups use one table, whose depth follows the leaves that they meet.
 *
 * <p>A hint may name a leaf that has been replaced, so nobody answers from a frozen slot that a
 * hint has led to. But it never names one that has been retired. A rebuild empties the cells
 * between its change of the root and its retiring. And a hint is added in three steps: reserve the
 * cell, see that the root is still the same, and fill the cell if it is still reserved.
 */
final class LeafHints {
  private static final int TABLES_FOR_LEAF = 4;

  /** Enough for some 500 million keys, in 64 MiB of addresses. Larger maps do without hints. */
  private static final int DEEPEST = 22;

  /** A leaf of this depth is the largest that is not wide. */
  private static final int NARROW = 8;

  private final BlockTree tree;
  private final Medium medium;

  /** A smaller map has few branches, and is not worth a mapping. */
  private final int shallowest;

  private final int deepest;
  private final AtomicBoolean mapping = new AtomicBoolean();

  /**
   * The tables, one after the other. A cell is 0, a slot's number plus one, or a leaf, which is
   * negative.
   */
  private volatile @Nullable Memory cells;

  /** The depth of the table in use. It is racy, since any table gives right answers. */
  private int depth;

  LeafHints(BlockTree tree) {
    this.tree = tree;
    this.medium = tree.pool.medium();
    this.deepest =
        Math.min(
            DEEPEST,
            Long.SIZE
                - Long.numberOfLeadingZeros(
                    medium.capacity() / tree.layout.mostLeafLines / Memory.LINE)
                + 1);
    // The crash checker's pools are tiny, and are to have hints all the same. Their depth is fixed,
    // since the checker cannot undo what its own lookups do to the Java heap.
    boolean tiny = tree.layout.mostLeafLines < Extent.MAX_LINES;
    this.shallowest = tiny ? 1 : NARROW;
    this.depth = tiny ? TABLES_FOR_LEAF : 1;
    if (tiny) {
      map();
    }
  }

  /** The leaf that covers an order or has done so, or 0. */
  long find(long order) {
    Memory tables = cells;
    long leaf = tables == null ? 0 : tables.follow(cell(depth, order));
    return leaf < 0 ? leaf : 0;
  }

  /**
   * Returns the leaf that covers an order under a root, and leaves a hint of it if that is of use.
   */
  long descend(Guard guard, long root, long order) {
    if (BlockRef.level(root) < (shallowest == NARROW ? 2 : 1)) {
      return tree.descend(root, order, null);
    }
    LeafWalk walk =
        Workspace.of(guard).walk.start(tree, root, order, order, ByteMap.UNREAD, null, false);
    long first = walk.firstOrder();
    long last = walk.lastOrder();
    int least = depthOf(first, last);
    int aligned = Long.SIZE - Long.numberOfTrailingZeros(first | (last + 1));
    int table =
        Math.min(Math.max(depth, Math.min(aligned, least + 2)), least + TABLES_FOR_LEAF - 1);
    if (least >= shallowest && table <= deepest) {
      if (depth != table && shallowest == NARROW) {
        depth = table;
      }
      long within = -1L >>> table;
      if ((order & ~within) >= first && (order | within) <= last) {
        add(guard, root, cell(table, order), walk.leaf());
      }
    }
    return walk.leaf();
  }

  /**
   * Removes the hints of a leaf that is no longer under the root, given the orders that it covered.
   */
  void remove(long first, long last) {
    Memory tables = cells;
    int least = depthOf(first, last);
    int most = least < shallowest ? -1 : Math.min(deepest, least + TABLES_FOR_LEAF - 1);
    for (int table = least; tables != null && table <= most; table++) {
      for (long cell = cell(table, first); cell <= cell(table, last); cell += Long.BYTES) {
        // A CAS, so that it is seen before the epoch is read in which the leaf is retired.
        tables.clearBits(cell, -1L);
      }
    }
  }

  /** Gives the tables back, once nothing runs on the map. */
  void release() {
    Memory tables = cells;
    if (tables != null) {
      medium.release(tables);
    }
  }

  private void add(Guard guard, long root, long cell, long leaf) {
    Memory tables = cells;
    if (tables == null) {
      map();
      return;
    }
    long reserved = guard.slot() + 1L;
    if (tables.cas(cell, 0, reserved)) {
      tables.cas(cell, reserved, tree.hasRoot(root) ? leaf : 0);
    }
  }

  private void map() {
    if (!mapping.get() && mapping.compareAndSet(false, true)) {
      long bytes = (2L << deepest) * Long.BYTES;
      try {
        cells = medium.affordable(bytes) == bytes ? medium.denseScratch(bytes) : null;
      } catch (PerdureException noAddresses) {
        // Hints only save time.
      }
    }
  }

  /** The first depth whose cells are no wider than a range of orders. */
  private static int depthOf(long first, long last) {
    return Long.numberOfLeadingZeros(last - first + 1) + 1;
  }

  private static long cell(int depth, long order) {
    return ((1L << depth) + ((order ^ Long.MIN_VALUE) >>> -depth)) * Long.BYTES;
  }
}
