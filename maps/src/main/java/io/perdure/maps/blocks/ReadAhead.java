package io.perdure.maps.blocks;

import io.perdure.runtime.Guard;
import java.util.List;

/**
 * Touches what a commit is about to use for its next few keys, so that their cache misses overlap.
 * A large commit goes over its slots three times, and each time finds them gone from the caches.
 * The methods that precede a step take the index of its key, and act at the first of each group.
 */
final class ReadAhead {
  private static final int GROUP = 16;

  private final Guard guard;
  private final List<KeyUse> uses;

  // As in CommitAttempt. The guard keeps the leaves and the old records from reuse.
  private final boolean[] live;
  private final long[] leaves;
  private final long[] values;

  /** The first extents of the group's new records that are not yet written, and zeros. */
  private final long[] extents;

  ReadAhead(Guard guard, List<KeyUse> uses, boolean[] live, long[] leaves, long[] values) {
    this.guard = guard;
    this.uses = uses;
    this.live = live;
    this.leaves = leaves;
    this.values = values;
    this.extents = new long[Math.min(GROUP, leaves.length)];
  }

  /** Precedes a lookup. It fills the arrays with guesses, of which a leaf is one of the key's. */
  void beforeLookup(int first) {
    if (first % GROUP != 0) {
      return;
    }
    for (int index = first; index < end(first); index++) {
      KeyUse use = uses.get(index);
      BlockTree tree = use.tree;
      if (!tree.owner.isDropped()) {
        leaves[index] =
            tree.hints == null
                ? tree.descend(tree.root(guard), use.order, use.key)
                : tree.hints.find(use.order);
      }
    }
    touchSlots(first);
    for (int index = first; index < end(first); index++) {
      KeyUse use = uses.get(index);
      if (use.key != null && leaves[index] != 0) {
        // Without the key, this stops at the first slot that has its tag.
        use.tree.find(guard, leaves[index], use.order, null);
        live[index] = SlotState.isLive(guard.slotState);
        values[2 * index] = guard.value;
      }
    }
    touchRecords(first);
  }

  /**
   * Precedes the writing of a new value. If it finds no room, {@link #discardExtents} must follow.
   */
  void beforeWrite(int first) {
    if (first % GROUP != 0) {
      return;
    }
    for (int index = first; index < end(first); index++) {
      KeyUse use = uses.get(index);
      if (use.key != null && use.newBytes != null) {
        extents[index - first] = use.tree.layout.records.allocate(guard, use.key, use.newBytes);
      }
    }
    long sum = 0;
    for (int index = first; index < end(first); index++) {
      if (extents[index - first] != 0) {
        sum += uses.get(index).tree.layout.records.readAhead(extents[index - first]);
      }
    }
    guard.touched = sum;
  }

  long takeExtent(int index) {
    long extent = extents[index % GROUP];
    extents[index % GROUP] = 0;
    return extent;
  }

  void discardExtents() {
    for (long extent : extents) {
      if (extent != 0) {
        guard.lines.discard(extent);
      }
    }
  }

  void beforeSlot(int index) {
    if (index % GROUP == 0 && leaves.length > GROUP) {
      touchSlots(index);
    }
  }

  private void touchSlots(int first) {
    long sum = 0;
    for (int index = first; index < end(first); index++) {
      KeyUse use = uses.get(index);
      if (leaves[index] != 0) {
        Leaves layout = use.tree.leaves;
        sum += use.tree.layout.memory.follow(layout.home(leaves[index], layout.tag(use.order)));
      }
    }
    guard.touched = sum;
  }

  private void touchRecords(int first) {
    long sum = 0;
    for (int index = first; index < end(first); index++) {
      KeyUse use = uses.get(index);
      if (use.key != null && live[index]) {
        sum += use.tree.layout.records.readAhead(values[2 * index]);
      }
    }
    guard.touched = sum;
  }

  private int end(int first) {
    return Math.min(leaves.length, first + GROUP);
  }
}
