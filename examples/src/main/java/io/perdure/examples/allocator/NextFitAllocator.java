package io.perdure.examples.allocator;

import io.perdure.spi.Allocator;
import io.perdure.spi.AllocatorProvider;
import io.perdure.spi.Extent;
import io.perdure.spi.Memory;
import io.perdure.spi.Region;
import io.perdure.spi.Space;
import java.util.function.LongUnaryOperator;

/**
 * An example allocator that needs only {@code io.perdure.spi}. It keeps a volatile mask of free
 * lines for each block, and searches on from the block that it used last. Nothing is persistent:
 * {@link #start} learns what is live.
 */
public final class NextFitAllocator implements Allocator {
  /** Named in {@code META-INF/services/io.perdure.spi.AllocatorProvider}. */
  public static final class Provider implements AllocatorProvider {
    @Override
    public String name() {
      return "next-fit";
    }

    @Override
    public Allocator open(Region region) {
      return new NextFitAllocator(region);
    }
  }

  private final Region region;
  private final int blockBytes;
  private final long allLines;

  /** Shared, so it is in a {@link Memory}, where the crash checker sees every step. */
  private final Memory masks;

  /** The block that each slot used last for each space. One thread has a slot at a time. */
  private final long[][] last;

  private NextFitAllocator(Region region) {
    this.region = region;
    this.blockBytes = region.blockBytes();
    this.allLines = lowest(blockBytes / Memory.LINE);
    this.masks = region.scratch(maskWord(region.capacity()));
    this.last = new long[Space.values().length][region.slots()];
  }

  @Override
  public void start(LongUnaryOperator live, boolean crashed) {
    for (long block = 0; block < region.size(); block += blockBytes) {
      if (region.space(block) != null) {
        masks.store(maskWord(block), ~live.applyAsLong(block) & allLines);
      }
    }
  }

  @Override
  public long allocate(int slot, Space space, int lines) {
    long[] cursors = last[space == Space.NODES ? 0 : 1];
    long size = region.size();
    long extent = 0;
    for (long step = 0; extent == 0 && step < size; step += blockBytes) {
      extent = take((cursors[slot] + step) % size, space, lines);
    }
    if (extent == 0) {
      extent = takeFromNewChunk(space, lines);
    }
    cursors[slot] = extent & -blockBytes;
    return extent;
  }

  @Override
  public void free(int slot, long extent) {
    masks.setBits(maskWord(extent), mask(extent));
  }

  @Override
  public void releaseChunks() {
    for (long chunk = 0; chunk < region.size(); chunk += region.chunkBytes()) {
      // Whoever holds every line of a chunk may release it.
      long end = chunk + region.chunkBytes();
      long taken = chunk;
      while (taken < end && masks.cas(maskWord(taken), allLines, 0)) {
        taken += blockBytes;
      }
      if (taken == end) {
        region.release(chunk);
      } else {
        setFree(chunk, taken);
      }
    }
  }

  @Override
  public long freeLines(long block) {
    return masks.load(maskWord(block));
  }

  /** Takes the first run of free lines in a block, or as much of it as is wanted; 0 if none. */
  private long take(long block, Space space, int lines) {
    while (true) {
      long free = freeLines(block);
      if (free == 0 || region.space(block) != space) {
        return 0;
      }
      int first = Long.numberOfTrailingZeros(free);
      int run = Long.numberOfTrailingZeros(~(free >>> first));
      long extent = Extent.of(block + (long) first * Memory.LINE, Math.min(lines, run));
      if (masks.cas(maskWord(block), free, free & ~mask(extent))) {
        // The chunk may have gone to the other space meanwhile. While we hold a line, it cannot.
        if (region.space(block) == space) {
          return extent;
        }
        masks.setBits(maskWord(block), mask(extent));
      }
    }
  }

  private long takeFromNewChunk(Space space, int lines) {
    long chunk = region.claim(space);
    if (chunk == 0) {
      return 0;
    }
    long extent = Extent.of(chunk, Math.min(lines, blockBytes / Memory.LINE));
    masks.store(maskWord(chunk), allLines & ~mask(extent));
    setFree(chunk + blockBytes, chunk + region.chunkBytes());
    return extent;
  }

  private void setFree(long from, long to) {
    for (long block = from; block < to; block += blockBytes) {
      masks.store(maskWord(block), allLines);
    }
  }

  private long maskWord(long offset) {
    return offset / blockBytes * Long.BYTES;
  }

  private long mask(long extent) {
    return lowest(Extent.lines(extent)) << (extent % blockBytes / Memory.LINE);
  }

  private static long lowest(int bits) {
    return -1L >>> (Long.SIZE - bits);
  }
}
