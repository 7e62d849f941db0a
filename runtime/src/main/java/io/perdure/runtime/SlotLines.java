package io.perdure.runtime;

import io.perdure.spi.Allocator;
import io.perdure.spi.Extent;
import io.perdure.spi.Memory;
import io.perdure.spi.Space;
import org.jspecify.annotations.Nullable;

/**
 * How the holder of a {@link Guard} takes lines from the allocator and gives them back: at once if
 * nobody else has seen them, and otherwise when the operations that may have are over.
 */
public final class SlotLines {
  private static final long[] NOTHING = {};

  private final Epochs epochs;
  private final Chunks chunks;
  private final BlockHeap blocks;
  private final Compaction compaction;
  private final @Nullable Sweep sweep;
  private final Limbo limbo;
  private final int slot;

  private final Medium medium;

  // What retireAfter was last given, and the epoch in which those extents count as retired.
  private long[] awaited = NOTHING;
  private long[] waiting = NOTHING;
  private long waitingEpoch;

  /** It changes only while nothing runs. */
  Allocator allocator;

  SlotLines(Pool pool, Epochs epochs, Limbo limbo, int slot) {
    this.epochs = epochs;
    this.medium = pool.medium();
    this.chunks = pool.chunks();
    this.blocks = pool.blocks();
    this.compaction = pool.compaction();
    this.sweep = pool.sweep();
    this.allocator = pool.allocator();
    this.limbo = limbo;
    this.slot = slot;
  }

  /**
   * Returns a free line of a node chunk, which still holds its last node.
   *
   * @throws NoRoom if there is none
   */
  public long allocateNode() {
    return orThrow(allocator.allocate(slot, Space.NODES, 1));
  }

  /**
   * Returns an extent of at least one line and at most this many.
   *
   * @throws NoRoom if there is none
   */
  public long allocate(Space space, int lines) {
    long extent = orThrow(allocator.allocate(slot, space, lines));
    while (compaction.hoards(extent)) {
      // An allocator may pay a psync for each extent, so the rest goes to the hoard in large ones.
      do {
        extent = orThrow(allocator.allocate(slot, space, Extent.MAX_LINES));
      } while (compaction.hoards(extent));
      discard(extent);
      extent = orThrow(allocator.allocate(slot, space, lines));
    }
    return extent;
  }

  /**
   * Returns a block of exactly this many lines, which must be a power of two.
   *
   * @param fromReserve whether the caller is going to give up more than it takes
   * @throws NoRoom if there is none
   */
  public long allocateBlock(int lines, boolean fromReserve) {
    return orThrow(blocks.allocate(lines, fromReserve));
  }

  /** Must precede any step that may make nodes or data unreachable after a crash. */
  public void removing(long extent) {
    allocator.removing(slot, extent);
  }

  /**
   * Frees an extent that is durably unreachable, once no running operation can be looking at it.
   */
  public void retire(long extent) {
    retire(extent, epochs.epoch());
  }

  /**
   * Retires extents once some lines are durable, without a psync of its own: a later holder of the
   * slot makes one between {@link #flushAwaited} and {@link #retireWaiting}. If none has since the
   * last call, this call does. Zeros in either array are skipped.
   */
  public void retireAfter(long[] offsets, long[] extents) {
    endWaiting();
    awaited = offsets;
    waiting = extents;
    waitingEpoch = epochs.epoch();
  }

  public void flushAwaited() {
    for (long offset : awaited) {
      if (offset != 0) {
        // Else a crash could bring back a line that refers to an extent which has been reused.
        medium.pool().flush(offset);
      }
    }
  }

  public void retireWaiting() {
    long[] extents = waiting;
    awaited = NOTHING;
    waiting = NOTHING;
    for (long extent : extents) {
      if (extent != 0) {
        removing(extent);
        retire(extent, waitingEpoch);
      }
    }
  }

  /** As {@link #retire}, for a block. */
  public void retireBlock(long extent) {
    account(extent);
    limbo.add(extent | Limbo.BLOCK, epochs.epoch());
  }

  /** Hastens the reuse of what has been retired, which is worth its cost for blocks. */
  public void turnOver() {
    limbo.closePage();
    epochs.tryAdvance();
    freeRipe();
  }

  /** As {@link #removing}, for an extent of any kind that is going to be {@link #discard}ed. */
  public void discarding(long extent) {
    if (!chunks.holdsBlocks(extent)) {
      removing(extent);
    }
  }

  /** Frees at once an extent that is durably unreachable and that no other thread can see. */
  public void discard(long extent) {
    account(extent);
    if (chunks.holdsBlocks(extent)) {
      blocks.free(extent);
    } else {
      allocator.removed(slot, extent);
      allocator.free(slot, extent);
    }
  }

  /** Frees lines of a page that are allocated, and belong to nobody. */
  void freeStrays(long page, long lines) {
    if (chunks.holdsBlocks(page)) {
      blocks.add(page, lines);
      return;
    }
    for (long left = lines; left != 0; left &= left + Long.lowestOneBit(left)) {
      int first = Long.numberOfTrailingZeros(left);
      int length = Long.numberOfTrailingZeros(~(left >>> first));
      long extent = Extent.of(page + (long) first * Memory.LINE, length);
      allocator.removing(slot, extent);
      allocator.removed(slot, extent);
      allocator.free(slot, extent);
    }
  }

  /** Gives up all that this slot holds and no operation can see. */
  void yieldSpace(boolean quiescent) {
    endWaiting();
    if (quiescent) {
      limbo.freeUpTo(Long.MAX_VALUE, allocator, blocks, slot);
    } else {
      freeRipe();
    }
    allocator.releaseCache(slot);
  }

  long retired() {
    return limbo.lines();
  }

  long reclaimed() {
    return limbo.reclaimed();
  }

  private void endWaiting() {
    if (waiting.length > 0) {
      flushAwaited();
      if (!medium.keepsOrder()) {
        medium.pool().drain();
      }
      retireWaiting();
    }
  }

  private void retire(long extent, long epoch) {
    allocator.removed(slot, extent);
    account(extent);
    if (limbo.add(extent, epoch)) {
      epochs.tryAdvance();
      freeRipe();
    }
  }

  private void freeRipe() {
    limbo.freeUpTo(epochs.epoch() - 2, allocator, blocks, slot);
  }

  /** Else the sweep would free the extent too. */
  private void account(long extent) {
    if (sweep != null) {
      sweep.clear(extent);
    }
  }

  private static long orThrow(long extent) {
    if (extent == 0) {
      throw NoRoom.INSTANCE;
    }
    return extent;
  }
}
