package io.perdure.maps.blocks;

import io.perdure.spi.Extent;
import io.perdure.spi.Memory;
import java.util.Arrays;

/**
 * Deals entries out to new leaves, and blocks to new branches, for a {@link Rebuild}. A new leaf is
 * at most five eighths full, and is the smallest that allows it. It is rebuilt at three quarters,
 * or when it falls to an eighth, so that many updates lie between two rebuilds.
 */
@SuppressWarnings("NullAway.Init") // Each use starts with begin.
final class Packer {
  private final NewBlocks blocks;
  private final byte[] image = new byte[Extent.MAX_LINES * Memory.LINE];

  private BlockTree tree;
  private TreeLayout layout;
  private Rebuild.Goal goal;

  Packer(NewBlocks blocks) {
    this.blocks = blocks;
  }

  void begin(BlockTree tree, Rebuild.Goal goal) {
    this.tree = tree;
    this.layout = tree.layout;
    this.goal = goal;
  }

  /** Adds to a list the branches for some blocks, whose own list ends with their upper fence. */
  void packBranches(Items children, Items out) {
    int count = children.size - 1;
    int level = BlockRef.level(children.words[0]) + 1;
    for (int from = 0; from < count; ) {
      int to = from + share(count - from, tree.branches.capacity());
      long branch = blocks.block(tree.branches.linesFor(to - from), level, false);
      tree.branches.write(branch, children, from, to, image);
      out.add(children, from);
      out.words[out.size - 1] = branch;
      from = to;
    }
  }

  /**
   * Adds to a list the leaves that take the place of some old ones.
   *
   * @param rising whether to leave the first leaf full and the last nearly empty
   */
  void packLeaves(Items entries, boolean rising, Items old, int first, int end, Items out) {
    out.add(old, first);
    moveIfCondemned(out, out.size - 1);
    for (int from = 0; ; ) {
      int leaf = out.size - 1;
      int to = cut(entries, from, rising, false);
      long last = to == entries.size ? TreeLayout.lastBelow(old, end) : fenceBelow(entries, to) - 1;
      if (tree.leaves.needsWide(out.orders[leaf], last)) {
        to = cut(entries, from, rising, true);
      }
      if (to == entries.size) {
        boolean renews = goal == Rebuild.Goal.RENEW;
        int most = renews ? BlockRef.lines(old.words[first]) : layout.mostLeafLines;
        int least = renews || (rising && from > 0) ? most : 1;
        writeLeaf(entries, from, to, out, leaf, old, end, least, most);
        return;
      }
      addFence(entries, to, out);
      // What was cut to fill a wide leaf fills a narrow one of half the size.
      boolean halved =
          rising
              && !tree.leaves.needsWide(out.orders[leaf], TreeLayout.lastBelow(out, leaf + 1))
              && to - from <= 3 * Leaves.slots(layout.mostLeafLines, true) / 4;
      int most = halved ? layout.mostLeafLines / 2 : layout.mostLeafLines;
      writeLeaf(entries, from, to, out, leaf, out, leaf + 1, 1, most);
      from = to;
    }
  }

  private void writeLeaf(
      Items entries,
      int from,
      int to,
      Items out,
      int leaf,
      Items highs,
      int high,
      int least,
      int most) {
    boolean wide = tree.leaves.needsWide(out.orders[leaf], TreeLayout.lastBelow(highs, high));
    int lines = Math.max(least, tree.leaves.leastLines(wide));
    while (lines < most && fill(Leaves.slots(lines, wide)) < to - from) {
      lines *= 2;
    }
    long low = layout.sorted ? layout.skip(out, leaf, highs, high) : out.orders[leaf];
    out.words[leaf] = blocks.block(lines, 0, wide);
    tree.leaves.write(out.words[leaf], low, entries, from, to, image);
  }

  /** Where the leaf ends that begins with an entry. Keys that share a hash are never parted. */
  private int cut(Items entries, int from, boolean rising, boolean wide) {
    int slots = Leaves.slots(layout.mostLeafLines, wide);
    int left = entries.size - from;
    if (goal == Rebuild.Goal.RENEW || left <= fill(slots)) {
      return entries.size;
    }
    int to =
        from + (rising && from == 0 ? Math.min(left - 1, 3 * slots / 4) : share(left, fill(slots)));
    if (layout.kind == MapKind.HASH) {
      // A round fence lets a cell of the hints lie within one leaf.
      int slack = (to - from) / 3;
      int most = Math.min(entries.size - 1, Math.min(to + slack, from + fill(slots) + slots / 8));
      to -= slack;
      for (long fence = roundest(entries.orders[to - 1], entries.orders[most]);
          entries.orders[to] < fence; ) {
        to++;
      }
    }
    while (!layout.sorted && to < entries.size && entries.orders[to] == entries.orders[to - 1]) {
      to++;
    }
    return to;
  }

  /**
   * Adds the fence below an entry. In a sorted map it is the shortest key above the entry before.
   */
  private void addFence(Items entries, int index, Items out) {
    if (!layout.sorted) {
      out.add(fenceBelow(entries, index), 0, 0, Items.NO_HEAD, null);
      return;
    }
    byte[] key = layout.key(entries, index);
    int shared = Arrays.mismatch(layout.key(entries, index - 1), key);
    byte[] fence = Arrays.copyOf(key, shared + 1);
    out.add(0, 0, blocks.fence(fence), Items.NO_HEAD, fence);
  }

  private static long fenceBelow(Items entries, int index) {
    return roundest(entries.orders[index - 1], entries.orders[index]);
  }

  /** The number with the most trailing zeros that is above one and at most another. */
  private static long roundest(long above, long most) {
    return most & -Long.highestOneBit(above ^ most);
  }

  /** Every branch that has this fence is on the way to its leaf, and so is being replaced. */
  private void moveIfCondemned(Items out, int leaf) {
    long record = out.records[leaf];
    if (goal == Rebuild.Goal.PACK && record != 0 && layout.records.isCondemned(tree.pool, record)) {
      blocks.dropRecord(record);
      out.records[leaf] = blocks.fence(layout.key(out, leaf));
    }
  }

  /** The most entries that a new leaf with so many slots gets. */
  private int fill(int slots) {
    return goal == Rebuild.Goal.PACK ? 3 * slots / 4 : Math.ceilDiv(5 * slots, 8);
  }

  /** The size of the first of the fewest equal parts, none of which is larger than a limit. */
  private static int share(int count, int limit) {
    return Math.ceilDiv(count, Math.ceilDiv(count, limit));
  }
}
