package io.perdure.spi;

import java.util.function.LongUnaryOperator;

/**
 * Hands out the lines of a pool. Methods are called concurrently, but never two at once with the
 * same {@code slot}, so state kept for each slot needs no synchronization. No method may wait for
 * another thread.
 *
 * <p>An extent's life is {@link #allocate}, {@link #removing}, {@link #removed}, {@link #free}. The
 * middle two come within one operation and matter only to an allocator that keeps durable records.
 * {@code removing} may come without {@code removed}, when the removal loses a race, and {@code
 * removed} without {@code removing}, in the operation that allocated an extent and never published
 * it.
 */
public interface Allocator {
  /**
   * Called once, before any allocation. The allocator owns every chunk for which {@link
   * Region#space} is not null.
   *
   * @param live gives, for the offset of a block, the mask of its lines that structures hold
   * @param crashed whether the pool was left in use; if not, {@link Region#bitmapWord} holds {@code
   *     live}
   */
  void start(LongUnaryOperator live, boolean crashed);

  /**
   * Returns an {@link Extent} of at least one line and at most {@code lines}, or 0 if there is no
   * room. The pool then reclaims what it can, grows if it may, and asks again.
   */
  long allocate(int slot, Space space, int lines);

  /** An operation is about to try a step that may make this extent unreachable after a crash. */
  default void removing(int slot, long extent) {}

  /** The extent is durably unreachable, but other threads may still be reading it. */
  default void removed(int slot, long extent) {}

  /**
   * No thread can reach the extent any more. The slot need not be the one that allocated it. After
   * a crash or a compaction, any run of allocated lines in one block may be given back as an
   * extent.
   */
  void free(int slot, long extent);

  /** Makes the free lines that a slot holds available to all. */
  default void releaseCache(int slot) {}

  /** Gives wholly free chunks back with {@link Region#release}, so that any space can use them. */
  default void releaseChunks() {}

  /**
   * Returns the mask of a block's free lines. It must be exact while no operation runs and every
   * cache is released: closing a pool saves it.
   */
  long freeLines(long block);

  /**
   * Returns a mask of the lines in a block that may have been allocated at the crash. Recovery
   * scans no others. Called before {@link #start}.
   */
  default long mayBeLive(long block) {
    return -1L;
  }
}
