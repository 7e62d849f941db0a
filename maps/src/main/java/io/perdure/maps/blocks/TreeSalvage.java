package io.perdure.maps.blocks;

import io.perdure.engine.nodes.PoolView;
import io.perdure.runtime.format.ChunkKind;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Memory;
import java.util.HashSet;
import java.util.Set;

/**
 * Reads what it can of a damaged tree. Where a branch is lost, it looks for the leaves by their
 * headers, and takes from them only keys of the lost range. A leaf that has been replaced is
 * frozen, and in a closed pool also free, so it is not taken for a member.
 */
final class TreeSalvage {
  /** Takes an entry that is sound as far as can be told. */
  interface Sink {
    void put(Items entries, int index);
  }

  private final Image image;
  private final TreeLayout layout;
  private final Branches branches;
  private final Leaves leaves;
  private final TreeVerifier verifier;
  private final Findings findings;
  private final Sink sink;

  /** The lower and the upper fence of each range that is lost. */
  private final Items lost = new Items();

  private final Set<Long> visited = new HashSet<>();

  TreeSalvage(Image image, TreeLayout layout, Findings findings, Sink sink) {
    this.image = image;
    this.layout = layout;
    this.branches = new Branches(layout);
    this.leaves = new Leaves(layout);
    this.verifier = new TreeVerifier(PoolView.of(image), layout, false, extent -> {});
    this.findings = findings;
    this.sink = sink;
  }

  void run() {
    Items top = new Items();
    top.setRoot(0);
    findings.passes(() -> top.words[0] = layout.restingRoot());
    if (top.words[0] == 0) {
      lost.addAll(top);
    } else {
      visit(top, 0);
    }
    if (lost.size > 0) {
      image.forEachChunk(this::seekLeaves);
    }
  }

  private void visit(Items blocks, int index) {
    long ref = blocks.words[index];
    Items children = new Items();
    boolean sound =
        findings.passes(
            () -> {
              verifier.checkPlace(ref);
              if (!visited.add(BlockRef.offset(ref))) {
                throw layout.entry.damaged("a block is in use twice", BlockRef.offset(ref));
              }
              if (BlockRef.level(ref) > 0) {
                branches.read(ref, children);
              } else {
                readLeaf(
                    ref,
                    lowOf(ref, blocks.orders[index]),
                    (entries, entry) -> isIn(entries, entry, blocks, index));
              }
            });
    if (!sound) {
      lost.add(blocks, index);
      lost.add(blocks, index + 1);
      return;
    }
    children.add(blocks, index + 1);
    for (int child = 0; child < children.size - 1; child++) {
      visit(children, child);
    }
  }

  /**
   * Records and their slots prove themselves, and for longs either word of the header is proof
   * enough.
   */
  private long lowOf(long leaf, long fence) {
    boolean vouched =
        layout.hasRecords
            || leaves.hasHeader(leaf, fence)
            || layout.memory.load(BlockRef.offset(leaf) + Leaves.LOW) == fence;
    if (!vouched) {
      return leaves.low(leaf);
    }
    findings.passes(() -> leaves.low(leaf));
    return fence;
  }

  private void seekLeaves(long chunk) {
    if (image.kind(chunk) != ChunkKind.BLOCKS && !image.isGuessed(chunk)) {
      return;
    }
    Geometry geometry = image.geometry();
    for (long at = chunk;
        at < chunk + geometry.chunkBytes();
        at += (long) layout.leastLines * Memory.LINE) {
      long leaf = leaves.recognize(at);
      if (leaf == 0 || visited.contains(at) || !findings.passes(() -> verifier.checkPlace(leaf))) {
        continue;
      }
      boolean member =
          image.hasSoundBitmaps()
              ? (image.table().bitmap(geometry.block(at)) & geometry.mask(at)) != 0
              : !SlotState.isFrozen(layout.memory.load(Leaves.first(leaf)));
      if (member) {
        readLeaf(leaf, leaves.low(leaf), this::isLost);
      }
    }
  }

  private void readLeaf(long leaf, long low, TreeScans.Taker wanted) {
    Items entries = new Items();
    for (long at = Leaves.first(leaf), end = Leaves.end(leaf);
        at < end;
        at += Leaves.slotBytes(leaf)) {
      long slot = at;
      long state = layout.memory.load(slot);
      if (SlotState.isEmpty(state) || SlotState.isDead(state)) {
        continue;
      }
      findings.passes(
          () -> {
            leaves.checkStatus(slot, state);
            if (!Descriptor.restsLive(layout, slot, state)) {
              return;
            }
            entries.size = 0;
            leaves.addEntry(
                leaf, low, slot, state, Descriptor.restingValue(layout, slot, state), entries);
            if (layout.hasRecords) {
              verifier.checkRecord(entries.records[0], slot);
            } else {
              verifier.checkReachable(leaf, slot, state);
            }
            if (wanted.take(entries, 0)) {
              sink.put(entries, 0);
            }
          });
    }
  }

  private boolean isIn(Items entries, int entry, Items fences, int fence) {
    if (!layout.hasRecords && !isBetween(entries, entry, fences, fence)) {
      throw layout.entry.damaged("a key lies outside its leaf, in the slot", entries.slots[entry]);
    }
    return true;
  }

  private boolean isLost(Items entries, int entry) {
    for (int fence = 0; fence < lost.size; fence += 2) {
      if (isBetween(entries, entry, lost, fence)) {
        return true;
      }
    }
    return false;
  }

  private boolean isBetween(Items entries, int entry, Items fences, int fence) {
    return !layout.isBelow(entries, entry, fences, fence)
        && layout.isBelow(entries, entry, fences, fence + 1);
  }
}
