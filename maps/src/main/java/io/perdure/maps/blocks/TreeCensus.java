package io.perdure.maps.blocks;

import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Sweep;
import io.perdure.spi.Memory;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Counts a tree's keys after a crash, and tells the {@link Sweep} what it holds, while operations
 * run.
 *
 * <p>Each leaf from before the crash is counted once, as it was then: by the census, or by the
 * first operation that is about to change it. One DWCAS adds its keys to the total and names it as
 * the last leaf counted. Whoever comes next clears that leaf of being a suspect, and nobody changes
 * a leaf that is one. So a thread that stalls here holds nobody up, and the total is never behind.
 */
final class TreeCensus implements Sweep.Census {
  private static final int LEAVES_PER_GUARD = 64;

  private static final long TOTAL = 0;
  private static final long LAST_LEAF = 8;
  private static final long PROGRESS = 16;

  /** Every leaf is counted, and no block is a suspect. */
  private static final long COUNTED = 1;

  /** No record is one either. */
  private static final long MARKED = 2;

  private final BlockTree tree;
  private final TreeLayout layout;
  private final Sweep sweep;
  private final Memory state;

  TreeCensus(BlockTree tree, Sweep sweep) {
    this.tree = tree;
    this.layout = tree.layout;
    this.sweep = sweep;
    this.state = tree.pool.medium().control(3 * Long.BYTES);
  }

  @Override
  public long count() {
    walk(layout.hasRecords ? COUNTED : COUNTED | MARKED);
    return state.load(TOTAL);
  }

  @Override
  public void mark() {
    walk(COUNTED | MARKED);
  }

  /** Counts a leaf, unless it has been counted or was made after the crash. */
  void settle(long leaf) {
    long extent = BlockRef.extent(leaf);
    if (state.load(PROGRESS) != 0 || !sweep.isSuspect(extent)) {
      return;
    }
    int keys = 0;
    for (long slot = Leaves.first(leaf), end = Leaves.end(leaf);
        slot < end;
        slot += Leaves.slotBytes(leaf)) {
      keys += tree.transactions.marks.isLive(layout, slot) ? 1 : 0;
    }
    while (true) {
      long last = state.load(LAST_LEAF);
      long total = state.load(TOTAL);
      if (last != 0) {
        sweep.clear(last);
      }
      if (!sweep.isSuspect(extent)) {
        return;
      }
      state.dwcas(TOTAL, total, last, total + keys, extent);
    }
  }

  private void walk(long wanted) {
    for (KeyRange left = KeyRange.ALL; (state.load(PROGRESS) & wanted) != wanted; ) {
      Guard guard = tree.pool.enter();
      try {
        // Dropping waits for the census, unless that has met damage or another thread has ended it.
        if (tree.owner.isDropped()) {
          return;
        }
        left = visitSome(guard, Objects.requireNonNull(left), (wanted & MARKED) != 0);
        if (left == null) {
          state.setBits(PROGRESS, wanted);
        }
      } finally {
        guard.exit(Activity.SEARCH);
      }
    }
  }

  private @Nullable KeyRange visitSome(Guard guard, KeyRange range, boolean marks) {
    long root = tree.root(guard);
    if (root == 0) {
      return null;
    }
    LeafWalk walk = Workspace.of(guard).walk.start(tree, root, range, false);
    int leaves = 0;
    do {
      for (int level = BlockRef.level(root); level > 0; level--) {
        visitBranch(walk.path[level]);
      }
      tree.leaves.low(walk.leaf());
      settle(walk.leaf());
      if (marks) {
        markRecord(walk.fenceRecord());
        markSlots(guard, walk.leaf());
      }
    } while (++leaves < LEAVES_PER_GUARD && walk.step());
    return walk.rest();
  }

  private void visitBranch(long branch) {
    if (sweep.isSuspect(BlockRef.extent(branch))) {
      // Else a damaged branch could hide its children, and the sweep would free them.
      tree.branches.check(branch);
      sweep.clear(BlockRef.extent(branch));
    }
  }

  /**
   * It also takes off the marks from before the crash, whose descriptors are going to be freed, and
   * the holds, whose number will come round again.
   */
  private void markSlots(Guard guard, long leaf) {
    Memory memory = layout.memory;
    for (long slot = Leaves.first(leaf), end = Leaves.end(leaf);
        slot < end;
        slot += Leaves.slotBytes(leaf)) {
      long state = memory.load(slot);
      if ((state & SlotState.HOLD) != 0 && (state & SlotState.HOLD) != tree.hold) {
        memory.cas(slot, state, state & ~(SlotState.HOLD | SlotState.CHANGED));
      }
      if (SlotState.isMarked(state) || (layout.hasRecords && !SlotState.isEmpty(state))) {
        boolean live = SlotState.isLive(tree.read(guard, slot, state));
        markRecord(live && layout.hasRecords ? guard.value : 0);
      }
    }
  }

  private void markRecord(long record) {
    if (record != 0) {
      layout.records.checkKey(record);
      layout.records.forEachExtent(record, sweep::clear);
    }
  }
}
