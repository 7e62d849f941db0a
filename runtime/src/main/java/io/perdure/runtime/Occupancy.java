package io.perdure.runtime;

import io.perdure.runtime.format.ChunkKind;
import io.perdure.runtime.format.ChunkTable;
import io.perdure.runtime.format.Geometry;
import io.perdure.spi.Memory;

/** Reads off the allocator and the chunks which of a pool's lines are in use. */
public final class Occupancy {
  private final Pool pool;
  private final Guards guards;
  private final Geometry geometry;
  private final ChunkTable table;
  private final Chunks chunks;

  Occupancy(Pool pool, Guards guards) {
    this.pool = pool;
    this.guards = guards;
    this.geometry = pool.image().geometry();
    this.table = pool.image().table();
    this.chunks = pool.chunks();
  }

  /**
   * The mask of a block's lines that are not free; exact after {@link RoomMaker#reclaim} in a quiet
   * pool.
   */
  public long usedLines(long block) {
    if (chunks.holdsBlocks(block)) {
      return ~pool.blocks().freeLines(block) & geometry.allLines();
    }
    return chunks.space(block) == null
        ? 0
        : ~pool.allocator().freeLines(block) & geometry.allLines();
  }

  /**
   * Counts the bytes. Free lines in a slot's cache count as live until {@link RoomMaker#reclaim}.
   */
  public Usage usage() {
    Guard guard = pool.enter();
    try {
      long size = pool.size();
      long used = 0;
      long held = 0;
      long metadata = 0;
      for (long chunk = 0; chunk < size; chunk += geometry.chunkBytes()) {
        if (geometry.isMetadata(chunk) || chunks.isReserved(chunk)) {
          metadata += geometry.chunkBytes();
        } else if (!chunks.isFree(chunk)) {
          held += geometry.chunkBytes();
          for (long at = 0; at < geometry.chunkBytes(); at += geometry.blockBytes()) {
            used += (long) Long.bitCount(usedLines(chunk + at)) * Memory.LINE;
          }
        }
      }
      long retired = Math.min(used, guards.retiredBytes());
      return new Usage(used - retired, retired, size - metadata - used, metadata, held - used);
    } finally {
      guard.exit();
    }
  }

  /** Stores the bitmaps for a clean close to persist, and returns their checksum. */
  long saveBitmaps() {
    long checksum = 0;
    for (long chunk = 0; chunk < pool.size(); chunk += geometry.chunkBytes()) {
      if (geometry.isMetadata(chunk) || table.kind(chunk) == ChunkKind.UNUSED) {
        continue;
      }
      long end = chunk + geometry.chunkBytes();
      for (long block = chunk; block < end; block += geometry.blockBytes()) {
        long used = usedLines(block);
        table.setBitmap(block, used);
        checksum += ChunkTable.checksum(block, used);
      }
    }
    return checksum;
  }
}
