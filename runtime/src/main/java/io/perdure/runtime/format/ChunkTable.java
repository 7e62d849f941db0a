package io.perdure.runtime.format;

import io.perdure.runtime.Medium;
import io.perdure.spi.Memory;

/**
 * The persistent chunk descriptors and bitmaps. A descriptor is a {@link Sealed} word:
 *
 * <pre>
 *    63       48 47                             8 7        3 2     0
 *   +-----------+--------------------------------+----------+-------+
 *   | seal      | number of the next chunk, or 0 | spare    | kind  |
 *   +-----------+--------------------------------+----------+-------+
 * </pre>
 *
 * The kind is a {@link ChunkKind}, and the next chunk is that of the same hash index. In a block's
 * bitmap, bit n is set if line n is in use. The chains and the bitmaps are valid only in a pool
 * that was closed cleanly.
 */
public final class ChunkTable {
  private static final int NEXT_SHIFT = 8;

  private final Memory memory;
  private final Geometry geometry;

  ChunkTable(Memory memory, Geometry geometry) {
    this.memory = memory;
    this.geometry = geometry;
  }

  /** Durably writes the metadata of the groups that start in a range of new space. */
  public static void initialize(Medium medium, Geometry geometry, long from, long to) {
    Memory memory = medium.pool();
    for (long group = geometry.group(from); group < to; group += geometry.groupBytes()) {
      // A group is set up whole by the first size that holds all of its metadata.
      long end = group + geometry.roundUp(geometry.metadataBytes());
      if (end <= from || end > to) {
        continue;
      }
      medium.prefault(group, geometry.metadataBytes(), true);
      // All but the first line, where the first group has the magic.
      memory.clear(group + Memory.LINE, (geometry.metadataBytes() - 1) & -Memory.LINE);
      long groupEnd = group + geometry.groupBytes();
      for (long chunk = end; chunk < groupEnd; chunk += geometry.chunkBytes()) {
        Sealed.store(memory, geometry.descriptor(chunk), ChunkKind.UNUSED.code());
      }
    }
    // Else a crash could leave a pool that believes whatever was here before.
    sync(medium, geometry, geometry.group(from), to);
  }

  /**
   * Makes the metadata durable of the groups from one that starts at an offset up to another
   * offset.
   */
  public static void sync(Medium medium, Geometry geometry, long group, long to) {
    medium.sync(group, to - group, geometry.groupBytes(), geometry.metadataBytes());
  }

  public ChunkKind kind(long chunk) {
    return ChunkKind.of(descriptor(chunk));
  }

  /** Changes a chunk's kind. It is durable after the caller's next drain. */
  public void setKind(long chunk, ChunkKind kind) {
    Sealed.store(memory, geometry.descriptor(chunk), kind.code());
    // Else recovery could skip this chunk's nodes, or take its bytes for nodes.
    memory.flush(geometry.descriptor(chunk));
  }

  /** Says that a free chunk holds nothing. A crash may take that back, which does no harm. */
  public void setUnused(long chunk) {
    Sealed.store(memory, geometry.descriptor(chunk), ChunkKind.UNUSED.code());
  }

  /** Chains data chunks together, for a clean close to persist. */
  void setChain(long[] chunks) {
    for (int i = 0; i < chunks.length; i++) {
      long next = i + 1 < chunks.length ? chunks[i + 1] >>> geometry.chunkShift() : 0;
      Sealed.store(
          memory, geometry.descriptor(chunks[i]), next << NEXT_SHIFT | ChunkKind.DATA.code());
    }
  }

  /** The chunk after this one in its chain, or 0. */
  long next(long chunk) {
    return descriptor(chunk) >>> NEXT_SHIFT << geometry.chunkShift();
  }

  /** The saved mask of the lines in use in a block. */
  public long bitmap(long block) {
    return memory.load(geometry.bitmapWord(block));
  }

  /** Saves the mask of the lines in use in a block, for a clean close to persist. */
  public void setBitmap(long block, long used) {
    if (bitmap(block) != used) {
      memory.store(geometry.bitmapWord(block), used);
    }
  }

  /** What one block adds to the checksum of all bitmaps. */
  public static long checksum(long block, long used) {
    return used == 0 ? 0 : Sealed.mix(Sealed.fold(block, used));
  }

  private long descriptor(long chunk) {
    return Sealed.load(memory, geometry.descriptor(chunk), "the chunk descriptor");
  }
}
