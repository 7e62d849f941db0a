package io.perdure.maps.blocks;

import io.perdure.DamagedPoolException;
import io.perdure.engine.nodes.PoolView;
import io.perdure.maps.records.SipHash;
import io.perdure.runtime.format.Findings;
import io.perdure.spi.Extent;
import io.perdure.spi.Memory;
import io.perdure.spi.Space;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Checks a tree on which nothing runs, and writes nothing. */
final class TreeVerifier {
  private final PoolView view;
  private final TreeLayout layout;
  private final Branches branches;
  private final Leaves leaves;
  private final Memory memory;
  private final boolean readsValues;
  private final LongConsumer extents;

  /** The first damage that it has met. It has the others as suppressed exceptions. */
  private @Nullable DamagedPoolException damage;

  @SuppressWarnings("UnusedVariable") // Without it the compiler would drop the reads ahead.
  private long touched;

  /**
   * Prepares a check.
   *
   * @param extents is given each extent that the tree holds, after the last read of it
   */
  TreeVerifier(PoolView view, TreeLayout layout, boolean readsValues, LongConsumer extents) {
    this.view = view;
    this.layout = layout;
    this.branches = new Branches(layout);
    this.leaves = new Leaves(layout);
    this.memory = layout.memory;
    this.readsValues = readsValues;
    this.extents = extents;
  }

  /** Returns the number of keys, or throws once it has been through all that it can reach. */
  long run() {
    Items top = new Items();
    top.setRoot(layout.restingRoot());
    long keys = top.words[0] == 0 ? 0 : visit(top, 0);
    if (damage != null) {
      throw damage;
    }
    return keys;
  }

  /** Throws unless a block lies in a chunk for blocks. */
  void checkPlace(long ref) {
    if (BlockRef.lines(ref) > Extent.MAX_LINES || !view.holdsBlock(BlockRef.extent(ref))) {
      throw layout.entry.damaged(
          "a block lies outside the chunks for blocks", BlockRef.offset(ref));
    }
  }

  /** Throws unless a record's key is sound, and all of it lies in the data chunks. */
  void checkRecord(long record, long from) {
    if (!view.holds(Space.DATA, record)) {
      throw layout.entry.damaged("a record lies outside the data chunks, for the reference", from);
    }
    layout.records.checkKey(record);
    layout.records.forEachExtent(
        record,
        extent -> {
          if (!view.holds(Space.DATA, extent)) {
            throw layout.entry.damaged("a record leaves the data chunks", Extent.offset(record));
          }
        });
  }

  /** Throws unless the probe for the key in a slot gets there. */
  void checkReachable(long leaf, long slot, long state) {
    if (BlockRef.isWide(leaf)
        && memory.load(slot + Leaves.CLAIM) != Leaves.claim(leaves.order(leaf, 0, slot, state))) {
      throw layout.entry.damaged("a claim is one that no key has, in the slot", slot);
    }
    for (long at = leaves.home(leaf, state); at != slot; at = Leaves.after(leaf, at)) {
      boolean passed =
          !SlotState.isEmpty(memory.load(at))
              || (BlockRef.isWide(leaf) && isOtherClaim(memory.load(at + Leaves.CLAIM), slot));
      if (!passed) {
        throw layout.entry.damaged("a key is not where a lookup would find it, in the slot", slot);
      }
    }
  }

  private boolean isOtherClaim(long claim, long slot) {
    return claim != 0 && claim != memory.load(slot + Leaves.CLAIM);
  }

  /** Checks a block of a list that has its upper fence after it. */
  private long visit(Items blocks, int index) {
    long ref = blocks.words[index];
    try {
      checkPlace(ref);
      long keys = BlockRef.level(ref) == 0 ? visitLeaf(blocks, index) : visitBranch(blocks, index);
      extents.accept(BlockRef.extent(ref));
      return keys;
    } catch (DamagedPoolException e) {
      note(e);
      return 0;
    }
  }

  private void note(DamagedPoolException found) {
    if (damage == null) {
      damage = found;
    } else if (damage.getSuppressed().length < Findings.MOST) {
      damage.addSuppressed(found);
    }
  }

  private long visitBranch(Items blocks, int index) {
    long offset = BlockRef.offset(blocks.words[index]);
    Items children = new Items();
    branches.read(blocks.words[index], children);
    children.add(blocks, index + 1);
    if (layout.sorted
        ? children.records[0] != blocks.records[index]
        : children.orders[0] != blocks.orders[index]) {
      throw layout.entry.damaged("a branch starts at another key than its parent says", offset);
    }
    // This also reads each fence onto the heap, before the leaf that owns it gives it up.
    for (int child = 0; child < children.size - 1; child++) {
      if (child > 0 && layout.sorted) {
        checkRecord(children.records[child], offset);
        int skip = children.skips[child];
        if (skip > layout.skip(blocks, index, blocks, index + 1)
            || children.orders[child] != Branches.head(layout.key(children, child), skip)) {
          throw layout.entry.damaged("a fence does not match its record, in the branch", offset);
        }
      }
      if (!layout.isBelow(children, child, children, child + 1)) {
        throw layout.entry.damaged("the fences of a branch are out of order", offset);
      }
    }
    long keys = 0;
    for (int child = 0; child < children.size - 1; child++) {
      keys += visit(children, child);
    }
    return keys;
  }

  private long visitLeaf(Items blocks, int index) {
    long leaf = blocks.words[index];
    long low = leaves.low(leaf);
    if (low
            != (layout.sorted
                ? layout.skip(blocks, index, blocks, index + 1)
                : blocks.orders[index])
        || BlockRef.isWide(leaf)
            != leaves.needsWide(blocks.orders[index], TreeLayout.lastBelow(blocks, index + 1))) {
      throw layout.entry.damaged(
          "a leaf covers other keys than its parent says", BlockRef.offset(leaf));
    }
    if (layout.hasRecords) {
      touched = readAhead(leaf);
    }
    Items entries = new Items();
    for (long slot = Leaves.first(leaf), end = Leaves.end(leaf);
        slot < end;
        slot += Leaves.slotBytes(leaf)) {
      long state = memory.load(slot);
      if (SlotState.isEmpty(state)) {
        continue;
      }
      int sound = entries.size;
      try {
        leaves.checkStatus(slot, state);
        // The mark of a failed commit may have reached the medium before the slots that it passed.
        if (Descriptor.restsLive(layout, slot, state)) {
          checkReachable(leaf, slot, state);
          leaves.addEntry(
              leaf, low, slot, state, Descriptor.restingValue(layout, slot, state), entries);
          checkEntry(entries, sound, state, blocks, index);
        }
      } catch (DamagedPoolException e) {
        note(e);
        entries.size = sound;
      }
    }
    int[] ranks = entries.rank(layout, true);
    for (int i = 1; i < entries.size; i++) {
      if (!entries.precedes(layout, true, ranks[i - 1], ranks[i])) {
        throw layout.entry.damaged(
            "a key is there twice, the second time in the slot", entries.slots[ranks[i]]);
      }
    }
    for (int entry = 0; entry < entries.size; entry++) {
      giveUp(entries.records[entry]);
    }
    giveUp(blocks.records[index]);
    return entries.size;
  }

  /** Touches the records of a leaf in one short loop, so that their cache misses overlap. */
  private long readAhead(long leaf) {
    LongList records = new LongList();
    for (long slot = Leaves.first(leaf); slot < Leaves.end(leaf); slot += Leaves.slotBytes(leaf)) {
      long record = memory.load(slot + Leaves.VALUE);
      if (SlotState.isLive(memory.load(slot)) && view.holds(Space.DATA, record)) {
        records.add(record);
      }
    }
    long sum = 0;
    for (int index = 0; index < records.size(); index++) {
      sum += layout.records.readAhead(records.get(index));
    }
    return sum;
  }

  private void checkEntry(Items entries, int entry, long state, Items blocks, int index) {
    long slot = entries.slots[entry];
    if (layout.hasRecords) {
      checkRecord(entries.records[entry], slot);
      byte[] key = layout.key(entries, entry);
      if ((state & SlotState.TAG)
          != leaves.tag(blocks.words[index], SipHash.order(layout.entry, key), key)) {
        throw layout.entry.damaged("a slot does not match the key of its record", slot);
      }
      if (readsValues) {
        layout.records.value(entries.records[entry]);
      }
    }
    if (layout.isBelow(entries, entry, blocks, index)
        || !layout.isBelow(entries, entry, blocks, index + 1)) {
      throw layout.entry.damaged("a key lies outside its leaf, in the slot", slot);
    }
  }

  private void giveUp(long record) {
    if (record != 0) {
      layout.records.forEachExtent(record, extents);
    }
  }
}
