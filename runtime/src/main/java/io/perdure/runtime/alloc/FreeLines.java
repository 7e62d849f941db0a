package io.perdure.runtime.alloc;

import io.perdure.DamagedPoolException;
import io.perdure.runtime.format.Geometry;
import io.perdure.spi.Memory;
import io.perdure.spi.Region;
import io.perdure.spi.Space;

/**
 * The free lines that no slot holds, as a mask for each block in volatile memory. For each space, a
 * summary has a bit for each chunk that may have free lines. A free sets the lines and then the
 * bit; a search clears the bit and then looks, so no line is ever overlooked for good.
 */
final class FreeLines {
  private final Region region;
  private final Geometry shape;
  private final Memory masks;
  private final Memory nodeSummary;
  private final Memory dataSummary;

  FreeLines(Region region, Geometry shape) {
    this.region = region;
    this.shape = shape;
    this.masks = region.scratch(maskWord(region.capacity()));
    this.nodeSummary = region.scratch(summaryWord(region.capacity()) + Long.BYTES);
    this.dataSummary = region.scratch(summaryWord(region.capacity()) + Long.BYTES);
  }

  long in(long block) {
    return masks.load(maskWord(block));
  }

  void add(long block, long lines) {
    if (lines == 0) {
      return;
    }
    Space space = region.space(block);
    if (space == null || (masks.setBits(maskWord(block), lines) & lines) != 0) {
      throw new DamagedPoolException("a structure held free lines in the block at offset " + block);
    }
    long bit = 1L << (block >>> shape.chunkShift());
    if ((summary(space).load(summaryWord(block)) & bit) == 0) {
      summary(space).setBits(summaryWord(block), bit);
    }
  }

  /** Takes all the free lines of a block, if it belongs to this space. */
  long take(Space space, long block) {
    if (region.space(block) != space) {
      return 0;
    }
    long lines = masks.clearBits(maskWord(block), -1L);
    // The chunk may have changed spaces meanwhile. Now that we hold lines of it, it cannot.
    if (lines == 0 || region.space(block) != space) {
      add(block, lines);
      return 0;
    }
    return lines;
  }

  /** Takes every line of a chunk, or none. */
  boolean takeChunk(long chunk) {
    long end = chunk + shape.chunkBytes();
    for (long block = chunk; block < end; block += shape.blockBytes()) {
      if (in(block) != shape.allLines()) {
        return false;
      }
    }
    long taken = chunk;
    while (taken < end && masks.cas(maskWord(taken), shape.allLines(), 0)) {
      taken += shape.blockBytes();
    }
    for (long block = chunk; taken < end && block < taken; block += shape.blockBytes()) {
      add(block, shape.allLines());
    }
    return taken == end;
  }

  /**
   * Returns a block that seems to have free lines, or 0. It looks round the pool from an offset.
   */
  long find(Space space, long from) {
    Memory summary = summary(space);
    long words = summaryWord(region.size()) + Long.BYTES;
    long start = summaryWord(from);
    for (long step = 0; step < words; step += Long.BYTES) {
      long word = start + step < words ? start + step : start + step - words;
      for (long bits = summary.load(word); bits != 0; bits &= bits - 1) {
        long chunk = (word * Byte.SIZE + Long.numberOfTrailingZeros(bits)) << shape.chunkShift();
        long block = findIn(space, chunk);
        if (block != 0) {
          return block;
        }
        summary.clearBits(word, Long.lowestOneBit(bits));
        block = findIn(space, chunk);
        if (block != 0) {
          summary.setBits(word, Long.lowestOneBit(bits));
          return block;
        }
      }
    }
    return 0;
  }

  private long findIn(Space space, long chunk) {
    long end = region.space(chunk) == space ? chunk + shape.chunkBytes() : chunk;
    for (long block = chunk; block < end; block += shape.blockBytes()) {
      if (in(block) != 0) {
        return block;
      }
    }
    return 0;
  }

  private Memory summary(Space space) {
    return space == Space.NODES ? nodeSummary : dataSummary;
  }

  private long summaryWord(long offset) {
    return (offset >>> shape.chunkShift()) / Long.SIZE * Long.BYTES;
  }

  private long maskWord(long block) {
    return (block >>> shape.blockShift()) * Long.BYTES;
  }
}
