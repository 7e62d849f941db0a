package io.perdure.checker.subject;

import io.perdure.checker.machine.Access;
import io.perdure.checker.machine.SimulatedMedium;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Position;
import io.perdure.checker.model.Violation;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.Geometry;
import io.perdure.spi.Allocator;
import io.perdure.spi.AllocatorProvider;
import io.perdure.spi.Extent;
import io.perdure.spi.Memory;
import io.perdure.spi.Region;
import io.perdure.spi.Space;
import java.util.Arrays;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Stands between a pool and its allocator, and keeps its own record of the lines in use. */
final class AllocationWatch implements AllocatorProvider {
  private final AllocatorProvider provider;
  private final SimulatedMedium medium;
  private final boolean[] allocated;

  /** The threads that are inside the allocator, which may touch its own free lines. */
  private final boolean[] inside = new boolean[Position.OBSERVER + 1];

  private @Nullable Region region;

  AllocationWatch(AllocatorProvider provider, SimulatedMedium medium) {
    this.provider = provider;
    this.medium = medium;
    this.allocated = new boolean[(int) medium.capacity() / Memory.LINE];
  }

  @Override
  public String name() {
    return provider.name();
  }

  @Override
  public Allocator open(Region opened) {
    // A compaction replaces the allocator, and tells the new one afresh what is in use.
    Arrays.fill(allocated, false);
    region = opened;
    return new Watched(provider.open(opened), opened);
  }

  /** Throws if the offset is in a line that the allocator or the heap of blocks holds free. */
  void checkAccess(Pool pool, Access access, long offset) {
    Region open = region;
    if (allocated[(int) offset / Memory.LINE] || open == null || !open.isClaimable(offset)) {
      return;
    }
    boolean byAllocator = inside[medium.thread()];
    if (medium.observe(() -> isForbidden(pool, access, offset, byAllocator))) {
      throw new Violation(
          Oracle.MEMORY, "use after free: a %s of line %d".formatted(access, offset / Memory.LINE));
    }
  }

  /** Whether a line that no allocator has handed out may not be touched. */
  private static boolean isForbidden(Pool pool, Access access, long offset, boolean byAllocator) {
    if (pool.chunks().holdsBlocks(offset)) {
      Geometry geometry = pool.image().geometry();
      long line = geometry.mask(offset & -Memory.LINE);
      return (pool.occupancy().usedLines(geometry.block(offset)) & line) == 0;
    }
    Space space = pool.chunks().space(offset);
    return space != null && (!byAllocator || (access.writes() && space == Space.NODES));
  }

  private void mark(long extent, boolean inUse) {
    int first = (int) (Extent.offset(extent) / Memory.LINE);
    for (int line = first; line < first + Extent.lines(extent); line++) {
      if (allocated[line] == inUse) {
        throw new Violation(
            Oracle.MEMORY, "line " + line + " is " + (inUse ? "allocated" : "freed") + " twice");
      }
      allocated[line] = inUse;
    }
  }

  private final class Watched implements Allocator {
    private final Allocator inner;
    private final Region pool;

    Watched(Allocator inner, Region pool) {
      this.inner = inner;
      this.pool = pool;
    }

    @Override
    public void start(LongUnaryOperator live, boolean crashed) {
      for (long block = 0; block < pool.size(); block += pool.blockBytes()) {
        long lines = pool.space(block) == null ? 0 : live.applyAsLong(block);
        for (; lines != 0; lines &= lines - 1) {
          mark(block + (long) Long.numberOfTrailingZeros(lines) * Memory.LINE, true);
        }
      }
      within(() -> inner.start(live, crashed));
    }

    @Override
    public long allocate(int slot, Space space, int lines) {
      long[] extent = {0};
      within(() -> extent[0] = inner.allocate(slot, space, lines));
      if (extent[0] != 0) {
        mark(extent[0], true);
        if (!medium.observe(() -> pool.space(extent[0]) == space)) {
          throw new Violation(
              Oracle.MEMORY,
              "line %d is allocated from a chunk that is not for %s"
                  .formatted(extent[0] / Memory.LINE, space));
        }
      }
      return extent[0];
    }

    @Override
    public void removing(int slot, long extent) {
      inner.removing(slot, extent);
    }

    @Override
    public void removed(int slot, long extent) {
      inner.removed(slot, extent);
    }

    @Override
    public void free(int slot, long extent) {
      mark(extent, false);
      within(() -> inner.free(slot, extent));
    }

    @Override
    public void releaseCache(int slot) {
      within(() -> inner.releaseCache(slot));
    }

    @Override
    public void releaseChunks() {
      within(inner::releaseChunks);
    }

    @Override
    public long freeLines(long block) {
      long[] lines = {0};
      within(() -> lines[0] = inner.freeLines(block));
      return lines[0];
    }

    @Override
    public long mayBeLive(long block) {
      return inner.mayBeLive(block);
    }

    private void within(Runnable action) {
      int thread = medium.thread();
      inside[thread] = true;
      action.run();
      inside[thread] = false;
    }
  }
}
