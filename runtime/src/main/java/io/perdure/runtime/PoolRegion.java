package io.perdure.runtime;

import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Memory;
import io.perdure.spi.Region;
import io.perdure.spi.Space;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** A pool as its allocator sees it. */
final class PoolRegion implements Region {
  /** It keeps track of the allocator's volatile memory. */
  private final Scratches medium;

  private final Geometry geometry;
  private final Epochs epochs;
  private final LongAdder psyncs = new LongAdder();
  private final Memory pool;
  private final Chunks chunks;
  private final Growth growth;

  PoolRegion(Image image, Epochs epochs, long limit) {
    this.medium = new Scratches(image.medium());
    this.geometry = image.geometry();
    this.epochs = epochs;
    this.pool =
        new ForwardingMemory(medium.pool()) {
          @Override
          public void drain() {
            psyncs.increment();
            super.drain();
          }
        };
    this.chunks = new Chunks(image, pool);
    this.growth = new Growth(image, chunks, limit);
  }

  Growth growth() {
    return growth;
  }

  Chunks chunks() {
    return chunks;
  }

  /** Gives back the volatile memory of an allocator that is no longer used. */
  void releaseScratch() {
    medium.releaseAll();
  }

  long psyncs() {
    return psyncs.sum();
  }

  @Override
  public Memory pool() {
    return pool;
  }

  @Override
  public Memory scratch(long bytes) {
    return medium.scratch(bytes);
  }

  @Override
  public long size() {
    return chunks.end();
  }

  @Override
  public boolean isClaimable(long chunk) {
    return !geometry.isMetadata(chunk);
  }

  @Override
  public long capacity() {
    return medium.capacity();
  }

  @Override
  public boolean canGrow() {
    return growth.isLikely() && !chunks.isFrugal();
  }

  @Override
  public int chunkBytes() {
    return geometry.chunkBytes();
  }

  @Override
  public int blockBytes() {
    return geometry.blockBytes();
  }

  @Override
  public int slots() {
    return medium.slots();
  }

  @Override
  public long claim(Space space) {
    return chunks.claim(space);
  }

  @Override
  public void release(long chunk) {
    if (chunk % chunkBytes() != 0 || space(chunk) == null) {
      throw new IllegalArgumentException("the allocator holds no chunk at offset " + chunk);
    }
    chunks.release(chunk);
  }

  @Override
  public @Nullable Space space(long offset) {
    return chunks.space(offset);
  }

  @Override
  public long epoch() {
    epochs.tryAdvance();
    return epochs.epoch();
  }

  @Override
  public long rootLine() {
    return Header.ALLOCATOR_ROOT;
  }

  @Override
  public long chunkWord(long chunk) {
    return geometry.chunkWord(chunk);
  }

  @Override
  public long bitmapWord(long block) {
    return geometry.bitmapWord(block);
  }
}
