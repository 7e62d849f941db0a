package io.perdure.runtime;

import io.perdure.DamagedPoolException;
import io.perdure.runtime.format.Geometry;
import io.perdure.spi.Allocator;
import io.perdure.spi.Extent;
import io.perdure.spi.Memory;

/**
 * One slot's queue of retired extents. It lives in off-heap pages, so a stalled thread that holds
 * reclamation back cannot fill the Java heap.
 *
 * <pre>
 *   page:  0 next page   8 latest epoch of its extents   16 extents ..., then a zero if it was closed early
 * </pre>
 */
final class Limbo {
  private static final int NEXT = 0;
  private static final int STAMP = 8;
  private static final int EXTENTS = 16;

  /** It marks an extent of the {@link BlockHeap}. */
  static final long BLOCK = 1L << 62;

  /** Only a queue of fewer pages than this has one closed early, which bounds the waste. */
  private static final int SHORT = 4;

  private final Pages pages;
  private final Memory memory;
  private final int perPage;

  private long head;
  private long tail;
  private int inTail;
  private int length;
  private long lines;
  private long reclaimed;

  Limbo(Pages pages, Geometry geometry) {
    this.pages = pages;
    this.memory = pages.memory();
    this.perPage = perPage(geometry);
  }

  /** Makes enough pages for every line of the pool to be retired at once. */
  static Pages pages(Medium medium, Geometry geometry) {
    int perPage = perPage(geometry);
    int pageBytes = EXTENTS + perPage * Long.BYTES;
    long count = medium.capacity() / Memory.LINE / perPage + (SHORT + 1L) * medium.slots() + 2;
    return new Pages(medium.scratch(count * pageBytes), pageBytes);
  }

  /** A page is also the interval between attempts to reclaim, so it follows the pool's scale. */
  private static int perPage(Geometry geometry) {
    return Math.clamp(geometry.chunkBytes() / Memory.LINE / 8, 1, 30);
  }

  /** The lines that wait here. Other threads may read it, and get a recent value. */
  long lines() {
    return lines;
  }

  /** The lines that have ever been freed from here. */
  long reclaimed() {
    return reclaimed;
  }

  /** Queues an extent, and tells whether that filled a page. */
  boolean add(long extent, long epoch) {
    if (tail == 0 || inTail == perPage) {
      long page = pages.allocate();
      if (page == 0) {
        throw new DamagedPoolException("more lines were removed than the pool holds");
      }
      if (tail == 0) {
        head = page;
      } else {
        memory.store(tail + NEXT, page);
      }
      tail = page;
      inTail = 0;
      length++;
    }
    memory.store(tail + EXTENTS + (long) inTail * Long.BYTES, extent);
    memory.store(tail + STAMP, inTail == 0 ? epoch : Math.max(epoch, memory.load(tail + STAMP)));
    lines += Extent.lines(extent);
    inTail++;
    return inTail == perPage;
  }

  /** Lets the extents that are queued ripen without waiting for their page to fill. */
  void closePage() {
    if (tail != 0 && inTail < perPage && length < SHORT) {
      memory.store(tail + EXTENTS + (long) inTail * Long.BYTES, 0);
      inTail = perPage;
    }
  }

  /** Frees the extents of every page whose extents were all retired in or before an epoch. */
  void freeUpTo(long epoch, Allocator allocator, BlockHeap blocks, int slot) {
    while (head != 0 && memory.load(head + STAMP) <= epoch) {
      long page = head;
      boolean last = page == tail;
      int count = last ? inTail : perPage;
      // The page leaves the queue first, so that an error can only leak its extents, and not free
      // them twice.
      head = last ? 0 : memory.load(page + NEXT);
      tail = last ? 0 : tail;
      length--;
      for (int i = 0; i < count; i++) {
        long extent = extent(page, i);
        if (extent == 0) {
          break;
        }
        reclaimed += Extent.lines(extent);
        lines -= Extent.lines(extent);
        if (extent < BLOCK) {
          allocator.free(slot, extent);
        } else {
          blocks.free(extent - BLOCK);
        }
      }
      pages.free(page);
    }
  }

  private long extent(long page, int index) {
    return memory.load(page + EXTENTS + (long) index * Long.BYTES);
  }
}
