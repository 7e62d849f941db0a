package io.perdure.runtime.alloc;

import io.perdure.DamagedPoolException;
import io.perdure.spi.Allocator;
import io.perdure.spi.AllocatorProvider;
import io.perdure.spi.Memory;
import io.perdure.spi.Region;
import io.perdure.spi.Space;
import java.util.function.LongUnaryOperator;

/**
 * Durably records which chunks are in active use, after the active page table of David et al.
 * (2018). An allocation or a removal in a chunk that is active already costs no psync. Every other
 * chunk's bitmap is exact on the medium, so recovery sweeps only the active ones.
 *
 * <p>David et al. keep a table for each thread, which needs registration. Here a chunk carries the
 * <em>generation</em> in which it was last used, and is active if that is later than the pool's
 * <em>checkpoint</em>. When too many are active:
 *
 * <ol>
 *   <li>the generation rises, from g;
 *   <li>two epochs later, no operation that used generation g is running, so the bitmaps of the
 *       chunks used up to g are exact in memory, or those chunks are stamped again;
 *   <li>those bitmaps are persisted, and then the checkpoint becomes g.
 * </ol>
 *
 * Whoever activates a chunk does the next of these steps, if nobody else is at it.
 */
public final class ActiveChunkAllocator extends TracingAllocator {
  /** Makes the allocator named {@code active}. */
  public static final class Provider implements AllocatorProvider {
    @Override
    public String name() {
      return "active";
    }

    @Override
    public Allocator open(Region region) {
      return new ActiveChunkAllocator(region);
    }
  }

  private static final long GENERATION = 0;
  private static final long ACTIVATIONS = 64;
  private static final long CHECKPOINTING = 72;

  /** The epoch from which the last generation may be retired; 0 if it has been. */
  private static final long DUE = 80;

  /** For each chunk, the generation that is known to be durable. */
  private static final long STAMPS = 128;

  private final Memory pool;
  private final Memory state;

  private ActiveChunkAllocator(Region region) {
    super(region);
    this.pool = region.pool();
    this.state = region.scratch(stamp(region.capacity()));
  }

  @Override
  public long mayBeLive(long block) {
    return isActive(block) ? -1L : pool.load(region.bitmapWord(block));
  }

  @Override
  public void start(LongUnaryOperator live, boolean crashed) {
    long generation = checkpoint() + 1;
    for (long chunk = 0; chunk < region.size(); chunk = end(chunk)) {
      if (region.isClaimable(chunk)) {
        long stamp = pool.load(region.chunkWord(chunk));
        state.store(stamp(chunk), stamp);
        generation = Math.max(generation, stamp);
        if (crashed) {
          sweep(chunk, live);
        }
      }
    }
    state.store(GENERATION, generation);
    super.start(block -> pool.load(region.bitmapWord(block)), crashed);
  }

  @Override
  public long allocate(int slot, Space space, int lines) {
    long extent = super.allocate(slot, space, lines);
    if (extent != 0) {
      activate(extent);
      pool.setBits(region.bitmapWord(shape.block(extent)), shape.mask(extent));
    }
    return extent;
  }

  @Override
  public void removing(int slot, long extent) {
    activate(extent);
  }

  @Override
  public void removed(int slot, long extent) {
    pool.clearBits(region.bitmapWord(shape.block(extent)), shape.mask(extent));
  }

  /** A swept chunk stays active, so the next checkpoint persists its bitmap. */
  private void sweep(long chunk, LongUnaryOperator live) {
    for (long block = chunk; block < end(chunk); block += shape.blockBytes()) {
      long word = region.bitmapWord(block);
      long lines = live.applyAsLong(block);
      if (pool.load(word) == lines) {
        continue;
      }
      // Spare bits are no damage: dropping a damaged structure leaves its lines to recovery.
      if (!isActive(chunk) && (lines & ~pool.load(word)) != 0) {
        throw new DamagedPoolException(
            "the block at offset " + block + " has live lines that its bitmap calls free");
      }
      pool.store(word, lines);
    }
  }

  private void activate(long offset) {
    long generation = state.load(GENERATION);
    if (state.load(stamp(offset)) >= generation) {
      return;
    }
    long word = region.chunkWord(offset & -shape.chunkBytes());
    raise(pool, word, generation);
    // Else recovery could trust a bitmap that this operation is about to outdate.
    pool.flush(word);
    pool.drain();
    raise(state, stamp(offset), generation);
    if (state.cas(CHECKPOINTING, 0, 1)) {
      try {
        stepCheckpoint();
      } finally {
        state.store(CHECKPOINTING, 0);
      }
    }
  }

  private void stepCheckpoint() {
    long due = state.load(DUE);
    long activations = state.load(ACTIVATIONS) + 1;
    if (due != 0 && region.epoch() >= due) {
      persistBitmaps(state.load(GENERATION) - 1);
      state.store(DUE, 0);
    } else if (due == 0 && activations > mostActivations()) {
      long generation = state.load(GENERATION);
      state.cas(GENERATION, generation, generation + 1);
      state.store(DUE, region.epoch() + 2);
      activations = 0;
    }
    state.store(ACTIVATIONS, activations);
  }

  /** A sixteenth of the pool, but enough for a small one's working set to stay active. */
  private long mostActivations() {
    return Math.max(shape.chunkBytes() / Memory.LINE / 32, region.size() / shape.chunkBytes() / 16);
  }

  private void persistBitmaps(long generation) {
    long checkpoint = checkpoint();
    for (long chunk = 0; chunk < region.size(); chunk = end(chunk)) {
      long stamp = state.load(stamp(chunk));
      if (stamp > checkpoint && stamp <= generation) {
        // Else a crash could leave an inactive chunk with a stale bitmap.
        long last = region.bitmapWord(end(chunk) - shape.blockBytes());
        for (long at = region.bitmapWord(chunk) & -Memory.LINE; at <= last; at += Memory.LINE) {
          pool.flush(at);
        }
      }
    }
    pool.drain();
    // Not flushed: an older checkpoint only makes recovery sweep more.
    pool.store(region.rootLine(), generation);
  }

  private boolean isActive(long offset) {
    return pool.load(region.chunkWord(offset & -shape.chunkBytes())) > checkpoint();
  }

  private long checkpoint() {
    return pool.load(region.rootLine());
  }

  private long stamp(long offset) {
    return STAMPS + (offset >>> shape.chunkShift()) * Long.BYTES;
  }

  private static void raise(Memory memory, long word, long value) {
    long seen = memory.load(word);
    while (seen < value && !memory.cas(word, seen, value)) {
      seen = memory.load(word);
    }
  }
}
