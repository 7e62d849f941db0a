package io.perdure.runtime;

import io.perdure.runtime.format.Geometry;
import io.perdure.spi.Memory;
import io.perdure.spi.Space;
import java.util.Objects;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Shortens a pool that is in use. In a first round the maps pack their blocks. Each later one
 * <em>condemns</em> some chunks, so that nothing new goes there, and has the maps move out of them
 * by ordinary updates. One gathers blocks and records into as few chunks as they need. The others
 * empty the chunks at the end of the pool into those that have come free. Then the free end is cut
 * off.
 *
 * <p>An allocator cannot be told where to allocate. So whoever gets lines of a condemned chunk from
 * it puts them in the <em>hoard</em> and asks again, and the end of the round frees the hoard.
 */
public final class Compaction {
  private static final int MOST_END_ROUNDS = 3;

  private final Pool pool;
  private final Guards guards;
  private final Chunks chunks;
  private final Geometry geometry;

  /** A mask for each page. It is set while a round may be under way. */
  private volatile @Nullable Memory hoard;

  private volatile boolean condemning;

  /** Whether the round has anything to do. It is decided in the pause, since others may relent. */
  private boolean hasWork;

  /** Where the last chunk in use ended at the start of the round. */
  private long end;

  Compaction(Pool pool, Guards guards) {
    this.pool = pool;
    this.guards = guards;
    this.chunks = pool.chunks();
    this.geometry = pool.image().geometry();
  }

  /**
   * Compacts the pool. One thread at a time may call it, with no guard and no sweep pending.
   *
   * @param moveOut has each structure pack itself, and leave the condemned chunks if it can
   */
  public void run(Runnable moveOut) {
    hoard = pool.medium().scratch(word(pool.medium().capacity()));
    chunks.setFrugal(true);
    try {
      round(true, () -> {}, moveOut);
      round(false, this::condemnSpare, moveOut);
      if (!pool.image().header().isFixedSize()) {
        // What did not fit may have gone to the very end, and the next round finds room for it.
        for (int rounds = 0; rounds < MOST_END_ROUNDS; rounds++) {
          if (!round(false, this::condemnEnd, moveOut)) {
            break;
          }
        }
        guards.pause(this::cut);
      }
    } finally {
      chunks.setFrugal(false);
      Memory spent = hoard;
      hoard = null;
      pool.medium().release(spent);
    }
  }

  /** Whether some chunks are condemned. */
  public boolean isCondemning() {
    return condemning;
  }

  /** Keeps an extent that the caller has just allocated, if it lies in a condemned chunk. */
  boolean hoards(long extent) {
    if (!condemning || !chunks.isCondemned(extent)) {
      return false;
    }
    Objects.requireNonNull(hoard).setBits(word(extent), geometry.mask(extent));
    return true;
  }

  /** Gives up the round, so that all free space serves again. The caller holds no guard. */
  void relent() {
    pool.changeUnderGuard(
        guard -> {
          if (condemning) {
            pardon(guard.lines);
          }
        });
  }

  /** Tells whether it had anything to do. */
  private boolean round(boolean packs, Runnable condemn, Runnable moveOut) {
    guards.pause(
        () -> {
          gather();
          condemn.run();
          hasWork = packs || condemning;
        });
    if (!hasWork) {
      return false;
    }
    try {
      moveOut.run();
    } finally {
      guards.pause(() -> pardon(guards.spareLines()));
    }
    return true;
  }

  /**
   * Frees all that is not live, and has chunks handed out from the start. Nothing may be running.
   */
  private void gather() {
    guards.yieldAllSpace();
    pool.allocator().releaseChunks();
    boolean anyBlocks = pool.blocks().releaseChunks();
    chunks.restack(pool.size());
    if (anyBlocks) {
      // The reserve moves to the start. If it were given up first, a crash could leave none.
      pool.blocks().claimSecondReserve();
      pool.blocks().releaseChunks();
      chunks.restack(pool.size());
    }
    end = pool.size();
    while (end > 4L * geometry.chunkBytes() && isSpare(end - geometry.chunkBytes())) {
      end -= geometry.chunkBytes();
    }
  }

  private void condemnSpare() {
    condemnSpare(chunks::holdsBlocks);
    condemnSpare(chunk -> chunks.space(chunk) == Space.DATA);
  }

  /** Condemns the chunks of a kind that come after those which its lines would fill. */
  private void condemnSpare(LongPredicate ofKind) {
    long bytes = 0;
    for (long page = 0; page < pool.size(); page += geometry.blockBytes()) {
      if (ofKind.test(page)) {
        bytes += (long) Long.bitCount(pool.occupancy().usedLines(page)) * Memory.LINE;
      }
    }
    long left = bytes + bytes / 32 + geometry.chunkBytes() / 2;
    for (long chunk = 0; chunk < pool.size(); chunk += geometry.chunkBytes()) {
      if (ofKind.test(chunk)) {
        condemnIf(left <= 0, chunk);
        left -= geometry.chunkBytes();
      }
    }
  }

  /** Condemns the chunks that lie beyond where the pool would end if it had no free ones. */
  private void condemnEnd() {
    long held = 0;
    for (long chunk = 0; chunk < pool.size(); chunk += geometry.chunkBytes()) {
      held += isSpare(chunk) ? 0 : geometry.chunkBytes();
    }
    // A block is copied before it is freed, so the moves need some room beyond what they fill.
    long slack = geometry.roundUp(held / 64 + Math.min(held / 4, 8L * geometry.chunkBytes()));
    long left = held + slack;
    for (long chunk = 0; chunk < pool.size(); chunk += geometry.chunkBytes()) {
      condemnIf(
          left <= 0 && (chunks.holdsBlocks(chunk) || chunks.space(chunk) == Space.DATA), chunk);
      left -= geometry.isMetadata(chunk) && isSpare(chunk) ? 0 : geometry.chunkBytes();
    }
  }

  private void condemnIf(boolean wanted, long chunk) {
    if (wanted) {
      chunks.setCondemned(chunk, true);
      condemning = true;
    }
  }

  /** A thread that is about to hoard may still do so, and the end of the round frees that. */
  private void pardon(SlotLines lines) {
    condemning = false;
    Memory masks = Objects.requireNonNull(hoard);
    for (long chunk = 0; chunk < pool.size(); chunk += geometry.chunkBytes()) {
      if (chunks.isCondemned(chunk)) {
        chunks.setCondemned(chunk, false);
        pool.blocks().announce(chunk);
      }
      long end = chunks.space(chunk) == null ? chunk : chunk + geometry.chunkBytes();
      for (long page = chunk; page < end; page += geometry.blockBytes()) {
        lines.freeStrays(page, masks.clearBits(word(page), -1L));
      }
    }
  }

  /** Nothing is running. Even if the pool keeps its size, a crash may have left the file longer. */
  private void cut() {
    gather();
    pool.shorten(end);
  }

  /** The tables of a group are needed only for the chunks after them. */
  private boolean isSpare(long chunk) {
    return geometry.isMetadata(chunk) ? !geometry.isInFirstGroup(chunk) : chunks.isFree(chunk);
  }

  private long word(long offset) {
    return (offset >>> geometry.blockShift()) * Long.BYTES;
  }
}
