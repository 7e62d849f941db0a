package io.perdure.tests.allocator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.Durability;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.Guard;
import io.perdure.runtime.NoRoom;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.format.Image;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.spi.AllocatorProvider;
import io.perdure.spi.Extent;
import io.perdure.spi.Space;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Function;

/**
 * An allocator on a real pool with no structures. It notes the lines that are handed out, and fails
 * if an extent breaks a rule of the SPI.
 */
final class AuditedAllocator implements AutoCloseable {
  static final Geometry SHAPE = Geometry.STANDARD;
  static final long CAPACITY = 16 << 20;

  final Pool pool;

  /** For each block, the mask of the lines that are handed out. */
  private final AtomicLongArray held = new AtomicLongArray(index(CAPACITY));

  /** Opens a pool in which these extents are live. */
  AuditedAllocator(Path path, List<Long> live) {
    this(path, live, Allocators::find);
  }

  AuditedAllocator(Path path, List<Long> live, Function<String, AllocatorProvider> providers) {
    live.forEach(this::hold);
    Image image = new Image(MappedMedium.open(path, Durability.PROCESS, CAPACITY), Findings.STRICT);
    this.pool = new Pool(image, providers.apply(image.header().allocator()), CAPACITY);
    if (!image.isClean()) {
      image.forEachBlock(
          block ->
              assertEquals(0, held(block) & ~pool.allocator().mayBeLive(block), "hidden lines"));
    }
    pool.markInUse();
    pool.start(this::held);
  }

  /** Returns an extent, or 0 if the allocator has none. */
  long allocate(Space space, int lines) {
    Guard guard = pool.enter();
    try {
      long extent = guard.lines.allocate(space, lines);
      assertTrue(Extent.lines(extent) <= lines, "the extent is too long");
      assertTrue(SHAPE.fitsBlock(extent), "the extent leaves its block");
      assertEquals(space, pool.chunks().space(extent));
      hold(extent);
      return extent;
    } catch (NoRoom e) {
      return 0;
    } finally {
      guard.exit();
    }
  }

  /** Allocates until there is no room. */
  List<Long> exhaust(Space space, int lines) {
    pool.room().reclaim();
    List<Long> extents = new ArrayList<>();
    for (long extent = allocate(space, lines); extent != 0; extent = allocate(space, lines)) {
      extents.add(extent);
    }
    return extents;
  }

  /** Takes an extent through a removal. Reclamation frees it later. */
  void remove(long extent) {
    held.getAndAdd(index(extent), -SHAPE.mask(extent));
    Guard guard = pool.enter();
    try {
      guard.lines.removing(extent);
      guard.lines.retire(extent);
    } finally {
      guard.exit();
    }
  }

  /** Fails unless the allocator calls exactly those lines free that are not handed out. */
  void assertExact() {
    pool.room().reclaim();
    for (long block = 0; block < pool.size(); block += SHAPE.blockBytes()) {
      assertEquals(
          held(block), pool.occupancy().usedLines(block), "the lines in use at offset " + block);
    }
  }

  /** Leaves the pool as the death of the process would, unless it has been closed. */
  @Override
  public void close() {
    pool.medium().close();
  }

  private void hold(long extent) {
    long before = held.getAndAdd(index(extent), SHAPE.mask(extent));
    assertEquals(0, before & SHAPE.mask(extent), "lines are handed out twice");
  }

  private long held(long block) {
    return held.get(index(block));
  }

  private static int index(long offset) {
    return (int) (offset / SHAPE.blockBytes());
  }
}
