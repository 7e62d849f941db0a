package io.perdure.maps.blocks;

import io.perdure.maps.records.SipHash;
import io.perdure.runtime.Guard;
import org.jspecify.annotations.Nullable;

/** The reads of a tree that go by the order of its keys. */
final class TreeScans {
  /** Takes the entries of a scan. */
  interface Taker {
    /** Returns whether the scan should go on. */
    boolean take(Items entries, int index);
  }

  private static final int READ_AHEAD = 8;

  private TreeScans() {}

  /** Visits the durable entries of a range, in order or in reverse. */
  static void scan(BlockTree tree, Guard guard, KeyRange range, boolean descending, Taker taker) {
    long root = tree.root(guard);
    if (root == 0 || range.isEmpty()) {
      return;
    }
    LeafWalk walk = Workspace.of(guard).walk.start(tree, root, range, descending);
    Items entries = walk.entries;
    do {
      walk.collect(guard);
      int[] ranks = entries.rank(tree.layout, true);
      for (int i = 0; i < entries.size; i++) {
        if (tree.layout.hasRecords && i % READ_AHEAD == 0) {
          guard.touched = readAhead(tree, entries, ranks, i, descending);
        }
        int at = descending ? entries.size - 1 - i : i;
        boolean repeated = at > 0 && !entries.precedes(tree.layout, true, ranks[at - 1], ranks[at]);
        if (!repeated && !taker.take(entries, ranks[at])) {
          return;
        }
      }
    } while (walk.step());
  }

  /**
   * Tells whether a range that is not empty has a key, and if so leaves the order of its first or
   * last one in the guard's {@code nearestKey}, and its value in {@code value}.
   *
   * <p>It reads leaves until it has a candidate, reads that one again, and then counts their used
   * slots again. Here a slot only goes from empty to live to dead. So if the count and the root are
   * the same, no nearer key was live at the second reading, and that is the linearization point.
   */
  static boolean nearest(
      BlockTree tree,
      Guard guard,
      long first,
      long last,
      byte[] from,
      byte @Nullable [] to,
      boolean descending) {
    LeafWalk walk = Workspace.of(guard).walk;
    Items entries = walk.entries;
    while (true) {
      long root = tree.root(guard);
      if (root == 0) {
        return false;
      }
      walk.start(tree, root, first, last, from, to, descending);
      long leaves = 0;
      long used = 0;
      do {
        used += walk.collect(guard);
        leaves++;
      } while (entries.size == 0 && walk.step());
      if (entries.size > 0 && !readExtreme(tree, guard, root, entries, descending)) {
        continue;
      }
      if (leaves > 1) {
        walk.rewind();
      }
      do {
        used -= tree.leaves.countUsed(walk.leaf());
      } while (--leaves > 0 && walk.step());
      if (used == 0 && tree.hasRoot(root)) {
        return entries.size > 0;
      }
    }
  }

  /** Touches the next few records of a scan, so that their cache misses overlap. */
  private static long readAhead(
      BlockTree tree, Items entries, int[] ranks, int from, boolean descending) {
    long sum = 0;
    for (int i = from; i < Math.min(entries.size, from + READ_AHEAD); i++) {
      long record = entries.records[ranks[descending ? entries.size - 1 - i : i]];
      sum += tree.layout.records.readAhead(record);
    }
    return sum;
  }

  /** Reads the least entry of a leaf again, or the greatest, and tells whether it is still live. */
  private static boolean readExtreme(
      BlockTree tree, Guard guard, long root, Items entries, boolean greatest) {
    int best = 0;
    for (int index = 1; index < entries.size; index++) {
      if (entries.precedes(tree.layout, true, greatest ? best : index, greatest ? index : best)) {
        best = index;
      }
    }
    long slot = entries.slots[best];
    byte[] key = tree.layout.sorted ? tree.layout.key(entries, best) : null;
    long order = key == null ? entries.orders[best] : SipHash.order(tree.layout.entry, key);
    long leaf = tree.descend(root, order, key);
    long found = tree.find(guard, leaf, order, key);
    long state = tree.read(guard, slot, tree.layout.memory.load(slot));
    if (found != slot && SlotState.isLive(state)) {
      // Else a caller that removes the nearest key would try for ever.
      throw tree.layout.entry.damaged(
          "a key is not where a lookup would find it, in the slot", slot);
    }
    tree.persist(guard, leaf, slot, state);
    guard.nearestKey = entries.orders[best];
    return SlotState.isLive(state);
  }
}
