package io.perdure.runtime;

import io.perdure.DamagedPoolException;
import io.perdure.runtime.format.ChunkTable;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Extent;
import io.perdure.spi.Memory;
import java.util.function.LongUnaryOperator;

/**
 * Hands out the blocks of maps, without locks. Each is a power of two of lines, aligned to its
 * size, within one <em>page</em> of up to 64 lines. Blocks have chunks of their own, because a map
 * needs each in one piece, and an allocator may answer with fewer lines than it was asked for.
 *
 * <p>It is a buddy allocator that persists nothing. Each page has a volatile mask of its free
 * lines, so neighbours join by themselves. For each <em>order</em> k, a stack has the chunks that
 * may hold a free run of 2^k lines which is not half of a longer one. A free sets the lines and
 * then queues the chunk; a search unqueues it and then looks again, so no run is overlooked for
 * good.
 *
 * <p>A map must write new blocks before it can give old ones up. So that it can shrink in a full
 * pool, a few pages are a <em>reserve</em> that growth leaves alone.
 */
public final class BlockHeap {
  /** The pages of the reserve, which hold a leaf and the branches above it. */
  public static final int RESERVE = 4;

  /** For each order, the lines at which a run of that size may start. */
  private static final long[] STARTS = {
    -1L,
    0x5555555555555555L,
    0x1111111111111111L,
    0x0101010101010101L,
    0x0001000100010001L,
    0x0000000100000001L,
    1L
  };

  /** A chunk has a link for each order's stack, and then a word that says which it is on. */
  private static final int STRIDE = 64;

  private static final int QUEUED = 56;

  private final Geometry geometry;
  private final ChunkTable table;
  private final Chunks chunks;
  private final Memory masks;
  private final Memory links;
  private final TaggedStack[] stacks;
  private final int pageOrder;
  private final int pagesInChunk;

  /** The word of {@link #links} that counts the pages which are wholly free. */
  private final long freePages;

  BlockHeap(Image image, Chunks chunks) {
    this.geometry = image.geometry();
    this.table = image.table();
    this.chunks = chunks;
    this.pageOrder = Integer.numberOfTrailingZeros(geometry.blockBytes() / Memory.LINE);
    this.pagesInChunk = geometry.chunkBytes() / geometry.blockBytes();
    long capacity = image.medium().capacity();
    long heads = link(capacity) + STRIDE;
    this.freePages = heads + QUEUED;
    this.masks = image.medium().scratch(mask(capacity));
    this.links = image.medium().scratch(heads + STRIDE);
    this.stacks = new TaggedStack[pageOrder + 1];
    for (int order = 0; order <= pageOrder; order++) {
      long column = (long) order * Long.BYTES;
      stacks[order] = new TaggedStack(links, heads + column, column, STRIDE);
    }
  }

  /** Takes up the chunks of a pool that was closed, given the mask of each page's live lines. */
  void start(LongUnaryOperator live) {
    boolean any = false;
    for (long chunk = 0; chunk < chunks.end(); chunk += geometry.chunkBytes()) {
      if (chunks.holdsBlocks(chunk)) {
        any = true;
        for (long page = chunk; page < end(chunk); page += geometry.blockBytes()) {
          add(page, ~live.applyAsLong(page) & geometry.allLines());
        }
      }
    }
    if (any) {
      restoreReserve();
    }
  }

  /**
   * Returns an extent of exactly this many lines, or 0.
   *
   * @param fromReserve whether it may be taken from the reserve
   */
  long allocate(int lines, boolean fromReserve) {
    int wanted = Integer.numberOfTrailingZeros(lines);
    do {
      // The last page of the reserve stays whole, for a leaf that needs all of it.
      int spared = !fromReserve ? RESERVE : wanted < pageOrder ? 1 : 0;
      int largest = links.load(freePages) > spared ? pageOrder : pageOrder - 1;
      for (int order = wanted; order <= largest; order++) {
        long offset = take(order, lines);
        if (offset != 0) {
          return Extent.of(offset, lines);
        }
      }
    } while (claim());
    return 0;
  }

  void free(long extent) {
    add(geometry.block(extent), geometry.mask(extent));
  }

  /** Whether a map is likely to get the blocks with which to split a leaf. */
  public boolean hasRoom() {
    return links.load(freePages) >= 2L * RESERVE || chunks.hasFree();
  }

  /** Tells whether the reserve is whole, once it has been filled up if that is possible. */
  public boolean restoreReserve() {
    while (links.load(freePages) < RESERVE) {
      if (!claim()) {
        return false;
      }
    }
    return true;
  }

  /** Takes free chunks for another reserve, if there are any. */
  void claimSecondReserve() {
    for (int pages = 0; pages < RESERVE && claim(); ) {
      pages += pagesInChunk;
    }
  }

  /** The mask of a page's free lines. */
  long freeLines(long page) {
    return masks.load(mask(page));
  }

  /**
   * Gives back the chunks that are wholly free, the last first, and tells whether some block is in
   * use. If so, it keeps enough for the reserve.
   */
  boolean releaseChunks() {
    long pages = 0;
    for (long chunk = 0; chunk < chunks.end(); chunk += geometry.chunkBytes()) {
      pages += chunks.holdsBlocks(chunk) ? pagesInChunk : 0;
    }
    boolean inUse = links.load(freePages) < pages;
    long keep = inUse ? RESERVE : 0;
    for (long chunk = chunks.end(); pages > 0 && chunk > 0; ) {
      chunk -= geometry.chunkBytes();
      if (chunks.holdsBlocks(chunk) && links.load(freePages) - pagesInChunk >= keep) {
        release(chunk);
      }
    }
    return inUse;
  }

  /** Lets searches find the free lines of a chunk that they have been passing over. */
  void announce(long chunk) {
    for (long page = chunk; page < end(chunk); page += geometry.blockBytes()) {
      queue(page, freeLines(page));
    }
  }

  private void release(long chunk) {
    long taken = chunk;
    for (long page = chunk; page < end(chunk); page += geometry.blockBytes()) {
      if (freeLines(page) != geometry.allLines()) {
        return;
      }
    }
    for (; taken < end(chunk); taken += geometry.blockBytes()) {
      if (!masks.cas(mask(taken), geometry.allLines(), 0)) {
        break;
      }
      count(-1);
    }
    for (long page = chunk; page < taken; page += geometry.blockBytes()) {
      if (taken == end(chunk)) {
        // The allocator may get this chunk next, and these words are then its own.
        table.setBitmap(page, 0);
      } else {
        add(page, geometry.allLines());
      }
    }
    if (taken == end(chunk)) {
      chunks.release(chunk);
    }
  }

  private boolean claim() {
    long chunk = chunks.claimForBlocks();
    for (long page = chunk; chunk != 0 && page < end(chunk); page += geometry.blockBytes()) {
      add(page, geometry.allLines());
    }
    return chunk != 0;
  }

  /** Takes the first lines of a free run of an order, and returns their offset or 0. */
  private long take(int order, int lines) {
    TaggedStack stack = stacks[order];
    for (long top = stack.peek(); top != 0; top = stack.peek()) {
      long offset = takeIn(top << geometry.chunkShift(), order, lines);
      if (offset != 0) {
        return offset;
      }
      long chunk = stack.pop() << geometry.chunkShift();
      if (chunk != 0) {
        links.clearBits(link(chunk) + QUEUED, 1L << order);
        if (!chunks.isCondemned(chunk)) {
          announce(chunk);
        }
      }
    }
    return 0;
  }

  private long takeIn(long chunk, int order, int lines) {
    long end = chunks.isCondemned(chunk) ? chunk : end(chunk);
    for (long page = chunk; page < end; page += geometry.blockBytes()) {
      for (long free = freeLines(page); runs(free, order) != 0; free = freeLines(page)) {
        long offset = page + (long) Long.numberOfTrailingZeros(runs(free, order)) * Memory.LINE;
        long left = free & ~geometry.mask(Extent.of(offset, lines));
        if (masks.cas(mask(page), free, left)) {
          if (free == geometry.allLines()) {
            count(-1);
          }
          queue(page, left);
          return offset;
        }
      }
    }
    return 0;
  }

  /** Frees lines of a page. */
  void add(long page, long lines) {
    if (lines == 0) {
      return;
    }
    long before = chunks.holdsBlocks(page) ? masks.setBits(mask(page), lines) : lines;
    if ((before & lines) != 0) {
      throw new DamagedPoolException("a map held free lines in the page at offset " + page);
    }
    if ((before | lines) == geometry.allLines()) {
      count(1);
    }
    queue(page, before | lines);
  }

  private void queue(long page, long free) {
    long word = link(page) + QUEUED;
    for (int order = 0; free != 0 && order <= pageOrder; order++) {
      long bit = 1L << order;
      if (runs(free, order) != 0
          && (links.load(word) & bit) == 0
          && (links.setBits(word, bit) & bit) == 0) {
        stacks[order].push(page >>> geometry.chunkShift());
      }
    }
  }

  /** The lines that start a free run of an order whose buddy is not free. */
  private long runs(long free, int order) {
    long starts = free;
    for (int below = 0; below < order; below++) {
      starts &= (starts >>> (1 << below)) & STARTS[below + 1];
    }
    if (order == pageOrder) {
      return starts;
    }
    long pairs = starts & (starts >>> (1 << order)) & STARTS[order + 1];
    return starts & ~(pairs | pairs << (1 << order));
  }

  private void count(long pages) {
    for (long seen = links.load(freePages); !links.cas(freePages, seen, seen + pages); ) {
      seen = links.load(freePages);
    }
  }

  private long end(long chunk) {
    return chunk + geometry.chunkBytes();
  }

  private long link(long offset) {
    return (offset >>> geometry.chunkShift()) * STRIDE;
  }

  private long mask(long page) {
    return (page >>> geometry.blockShift()) * Long.BYTES;
  }
}
