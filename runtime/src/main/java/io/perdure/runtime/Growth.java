package io.perdure.runtime;

import io.perdure.PoolFullException;
import io.perdure.runtime.events.Timing;
import io.perdure.runtime.format.ChunkTable;
import io.perdure.runtime.format.Image;
import org.jspecify.annotations.Nullable;

/** Lengthens a pool that is in use. Callers hold a guard. */
final class Growth {
  private static final long MIN_STEP_CHUNKS = 128;

  private final Image image;
  private final Medium medium;
  private final Chunks chunks;
  private final Latch latch;
  private final long limit;
  private final @Nullable String shortage;
  private volatile long size;
  private volatile boolean refused;

  Growth(Image image, Chunks chunks, long limit) {
    this.image = image;
    this.medium = image.medium();
    this.chunks = chunks;
    this.latch = new Latch(medium);
    this.size = image.size();
    this.limit =
        image.header().isFixedSize()
            ? 0
            : Math.min(limit, medium.capacity()) & -image.geometry().chunkBytes();
    this.shortage = limit > medium.capacity() ? medium.shortage() : null;
  }

  long size() {
    return size;
  }

  boolean isAutomatic() {
    return size < limit;
  }

  /** Whether the pool will probably grow if an allocation finds no room. */
  boolean isLikely() {
    return isAutomatic() && !refused;
  }

  /** The least by which the pool grows if the disk has room. */
  long smallestStep() {
    return MIN_STEP_CHUNKS * image.geometry().chunkBytes();
  }

  /** Learns that the pool has been shortened. Nothing may be running. */
  void shortened(long size) {
    this.size = size;
    refused = false;
  }

  /** Whether the disk had no room for the last step. */
  boolean wasRefused() {
    return refused;
  }

  /** Why the pool does not grow by itself, and what to do. */
  String whyFull() {
    if (limit == 0) {
      return "its size is fixed at " + size + " bytes; remove entries, or grow it";
    }
    return shortage == null
        ? "it has reached its limit of " + size + " bytes; remove entries, or raise the limit"
        : "it cannot grow beyond " + size + " bytes, because " + shortage;
  }

  /** Grows by so much, or by less if the disk is short, unless it has grown since it was seen. */
  void step(long seen, long wanted) {
    long least = image.geometry().chunkBytes() * 4L;
    long step = Math.max(wanted, smallestStep());
    while (size == seen) {
      try {
        growTo(Math.min(limit, seen + step));
      } catch (PoolFullException diskFull) {
        if (step <= least) {
          refused = true;
          throw diskFull;
        }
        step = Math.max(least, step / 4);
      }
    }
  }

  /**
   * A crash before the last step leaves a file that is longer than its pool, which is harmless, and
   * the next growth starts over.
   */
  void growTo(long bytes) {
    long target = image.geometry().roundUp(bytes);
    latch.hold(
        () -> {
          long old = size;
          if (target > old) {
            Timing timing = Timing.growth(medium.name(), old);
            medium.extend(target);
            ChunkTable.initialize(medium, image.geometry(), old, target);
            image.header().setSize(target);
            chunks.add(old, target);
            size = target;
            refused = false;
            timing.finish(target);
          }
          return target;
        });
  }
}
