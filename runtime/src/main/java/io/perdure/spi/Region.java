package io.perdure.spi;

import org.jspecify.annotations.Nullable;

/**
 * What a pool offers its allocator. A pool is a row of <em>chunks</em>, each a row of
 * <em>blocks</em> of at most 64 lines, so that one word can hold a bit for each line of a block.
 * Chunks and blocks are named by their offsets. Perdure implements this interface.
 */
public interface Region {
  /** {@return the pool, whose drains count as the allocator's psyncs} */
  Memory pool();

  /**
   * Returns zeroed volatile memory that lasts as long as the allocator. Untouched parts are free.
   */
  Memory scratch(long bytes);

  /** {@return the size of the pool, which only rises while one allocator serves it} */
  long size();

  /** {@return the size that the pool can reach while it is open} */
  long capacity();

  /** {@return whether the pool is likely to grow if an allocation finds no room} */
  boolean canGrow();

  /** {@return the bytes in a chunk, a power of two} */
  int chunkBytes();

  /** {@return the bytes in a block, a power of two} */
  int blockBytes();

  /** {@return one more than the highest slot} */
  int slots();

  /** Returns false for the chunks that hold the pool's tables, which have no words of their own. */
  boolean isClaimable(long chunk);

  /** Takes a free chunk for a space; returns its offset, or 0 if there is none. */
  long claim(Space space);

  /** Gives back a claimed chunk whose lines are all free. */
  void release(long chunk);

  /** Returns the space for which the allocator holds the chunk around an offset, or null. */
  @Nullable Space space(long offset);

  /**
   * Returns a number that rises from time to time. Once it has risen by two, every operation that
   * was running has ended.
   */
  long epoch();

  /** Returns the offset of a persistent line that is the allocator's own; zero in a new pool. */
  long rootLine();

  /** Returns the offset of a persistent word for each chunk, likewise the allocator's own. */
  long chunkWord(long chunk);

  /**
   * Returns the offset of a persistent word for each block. Closing the pool sets it to the mask of
   * the lines in use; until then the allocator may use it as it likes.
   */
  long bitmapWord(long block);
}
