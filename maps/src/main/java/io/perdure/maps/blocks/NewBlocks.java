package io.perdure.maps.blocks;

import io.perdure.engine.structure.ByteMap;
import io.perdure.runtime.Guard;
import io.perdure.runtime.NoRoom;
import java.util.Objects;

/**
 * What one {@link Rebuild} has taken from the pool and what it is going to give up. If it fails, it
 * frees the first, and if it succeeds, it retires the second.
 */
@SuppressWarnings("NullAway.Init") // Each use starts with begin.
final class NewBlocks {
  private final LongList madeBlocks = new LongList();
  private final LongList madeRecords = new LongList();
  private final LongList oldBlocks = new LongList();
  private final LongList oldRecords = new LongList();

  /** The first and the last order of each old leaf, if the map has hints. */
  private final LongList oldRanges = new LongList();

  private BlockTree tree;
  private Guard guard;
  private boolean fromReserve;

  /** The lines of the new blocks, less those of the old. */
  private long gain;

  void begin(BlockTree tree, Guard guard, boolean fromReserve) {
    this.tree = tree;
    this.guard = guard;
    this.fromReserve = fromReserve;
    madeBlocks.clear();
    madeRecords.clear();
    oldBlocks.clear();
    oldRecords.clear();
    oldRanges.clear();
    gain = 0;
  }

  /** Returns the reference to a new block. */
  long block(int lines, int level, boolean wide) {
    long ref =
        BlockRef.of(guard.lines.allocateBlock(lines, fromReserve), level, wide, tree.layout.salt);
    madeBlocks.add(ref);
    gain += lines;
    return ref;
  }

  /** Returns a new record for a fence. */
  long fence(byte[] key) {
    long record = tree.layout.records.write(guard, key, ByteMap.UNREAD);
    madeRecords.add(record);
    return record;
  }

  void dropBlock(long ref) {
    oldBlocks.add(ref);
    gain -= BlockRef.lines(ref);
  }

  /** Gives up a leaf of a list that has its upper fence after it. */
  void dropLeaf(Items leaves, int index) {
    dropBlock(leaves.words[index]);
    if (tree.hints != null) {
      oldRanges.add(leaves.orders[index]);
      oldRanges.add(TreeLayout.lastBelow(leaves, index + 1));
    }
  }

  /** Gives up the record of a fence or of an entry, if it has one. */
  void dropRecord(long record) {
    if (record != 0) {
      tree.layout.records.checkKey(record);
      tree.layout.records.removing(tree.pool, guard, record);
      oldRecords.add(record);
    }
  }

  /**
   * Throws if the rebuild would keep lines of the reserve for good, even those of a page that has
   * been split.
   */
  void checkReserve() {
    if (gain > 0 && !tree.pool.blocks().restoreReserve()) {
      throw NoRoom.INSTANCE;
    }
  }

  void discardNew() {
    for (int i = 0; i < madeBlocks.size(); i++) {
      tree.leaves.spoil(madeBlocks.get(i));
      guard.lines.discard(BlockRef.extent(madeBlocks.get(i)));
    }
    for (int i = 0; i < madeRecords.size(); i++) {
      tree.layout.records.forEachExtent(madeRecords.get(i), guard.lines::discard);
    }
  }

  /** The new root must be durable. */
  void retireOld() {
    for (int i = 0; i < oldRanges.size(); i += 2) {
      Objects.requireNonNull(tree.hints).remove(oldRanges.get(i), oldRanges.get(i + 1));
    }
    for (int i = 0; i < oldBlocks.size(); i++) {
      guard.lines.retireBlock(BlockRef.extent(oldBlocks.get(i)));
    }
    for (int i = 0; i < oldRecords.size(); i++) {
      tree.layout.records.forEachExtent(oldRecords.get(i), guard.lines::retire);
    }
  }
}
