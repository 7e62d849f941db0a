package io.perdure.runtime.alloc;

import io.perdure.DamagedPoolException;
import io.perdure.spi.Allocator;
import io.perdure.spi.AllocatorProvider;
import io.perdure.spi.Memory;
import io.perdure.spi.Region;
import io.perdure.spi.Space;
import java.util.function.LongUnaryOperator;

/**
 * Records each allocation in a persistent bitmap before handing it out, at one psync each. In
 * return, recovery scans only the lines whose bits are set.
 *
 * <p>On the medium the bitmap always covers the live lines, and may cover more: a cleared bit is
 * not flushed, since recovery has to sweep the allocations that were in flight anyway.
 */
public final class BitmapAllocator extends TracingAllocator {
  /** Makes the allocator named {@code bitmap}. */
  public static final class Provider implements AllocatorProvider {
    @Override
    public String name() {
      return "bitmap";
    }

    @Override
    public Allocator open(Region region) {
      return new BitmapAllocator(region);
    }
  }

  private final Memory pool;

  private BitmapAllocator(Region region) {
    super(region);
    this.pool = region.pool();
  }

  @Override
  public long mayBeLive(long block) {
    return pool.load(region.bitmapWord(block));
  }

  @Override
  public void start(LongUnaryOperator live, boolean crashed) {
    if (crashed) {
      forEachOwnedBlock(block -> sweep(block, live.applyAsLong(block)));
    }
    super.start(this::mayBeLive, crashed);
  }

  @Override
  public long allocate(int slot, Space space, int lines) {
    long extent = super.allocate(slot, space, lines);
    if (extent != 0) {
      long word = region.bitmapWord(shape.block(extent));
      pool.setBits(word, shape.mask(extent));
      // Else recovery could skip a node that is a member, and hand out its line again.
      pool.flush(word);
      pool.drain();
    }
    return extent;
  }

  @Override
  public void removed(int slot, long extent) {
    pool.clearBits(region.bitmapWord(shape.block(extent)), shape.mask(extent));
  }

  private void sweep(long block, long live) {
    long recorded = mayBeLive(block);
    if ((live & ~recorded) != 0) {
      throw new DamagedPoolException(
          "the block at offset " + block + " has live lines that its bitmap calls free");
    }
    if (recorded != live) {
      pool.store(region.bitmapWord(block), live);
    }
  }
}
