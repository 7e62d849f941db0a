package io.perdure.runtime.format;

import io.perdure.spi.Extent;
import io.perdure.spi.Memory;

/**
 * Where things lie in a pool. A pool is a row of groups, a group a row of chunks, and the first
 * chunk of each group describes the group, so growing a pool moves nothing.
 *
 * <pre>
 *   0        256             + 8 G           + 8 G
 *   +--------+---------------+---------------+---------------------+-------+-------+--
 *   | header | a descriptor  | an allocator  | a bitmap word       | chunk | chunk |
 *   |        | for each of   | word for each | for each block      |       |       |
 *   |        | G chunks      | chunk         |                     |       |       |
 *   +--------+---------------+---------------+---------------------+-------+-------+--
 * </pre>
 *
 * Only the first group's header is used.
 *
 * @param chunkShift log2 of the bytes in a chunk
 * @param groupShift log2 of the bytes in a group
 */
public record Geometry(int chunkShift, int groupShift) {
  /** 64 KiB chunks in groups of 16 MiB. The crash checker uses far smaller ones. */
  public static final Geometry STANDARD = new Geometry(16, 24);

  /** The largest pool whose offsets fit a link: 16 TiB. */
  public static final long MAX_SIZE = 1L << 44;

  private static final int MAX_BLOCK_SHIFT = 12;

  boolean isPossible() {
    return chunkShift >= 8 && chunkShift <= 20 && groupShift >= chunkShift + 3 && groupShift <= 30;
  }

  public int chunkBytes() {
    return 1 << chunkShift;
  }

  public int blockShift() {
    return Math.min(chunkShift, MAX_BLOCK_SHIFT);
  }

  public int blockBytes() {
    return 1 << blockShift();
  }

  /** The mask with a bit for every line of a block. */
  public long allLines() {
    return -1L >>> (Long.SIZE - blockBytes() / Memory.LINE);
  }

  /** The offset of the block that holds an extent. */
  public long block(long extent) {
    return extent & -blockBytes();
  }

  /** An extent's lines as a mask within its block. */
  public long mask(long extent) {
    int first = (int) (extent & (blockBytes() - 1)) / Memory.LINE;
    return (-1L >>> (Long.SIZE - Extent.lines(extent))) << first;
  }

  /** Whether an extent ends inside the block that it starts in. */
  public boolean fitsBlock(long extent) {
    return block(extent)
        == block(Extent.offset(extent) + (Extent.lines(extent) - 1L) * Memory.LINE);
  }

  /** Rounds a size up to whole chunks. */
  public long roundUp(long bytes) {
    return (bytes + chunkBytes() - 1) & -chunkBytes();
  }

  /** Whether an offset lies in the chunks that describe its group. */
  public boolean isMetadata(long offset) {
    return offset - group(offset) < roundUp(metadataBytes());
  }

  public boolean isInFirstGroup(long offset) {
    return group(offset) == 0;
  }

  public long descriptor(long chunk) {
    return group(chunk) + Header.BYTES + word(chunk, chunkShift);
  }

  public long chunkWord(long chunk) {
    return descriptor(chunk) + table(chunkShift);
  }

  public long bitmapWord(long block) {
    return group(block) + Header.BYTES + 2 * table(chunkShift) + word(block, blockShift());
  }

  /**
   * The line that says where a pool's log is: the last one of the first group's metadata chunks.
   */
  public long logAnchor() {
    return roundUp(metadataBytes()) - Memory.LINE;
  }

  /** Whether chunks are whole pages of this size, and the log's anchor has one to itself. */
  public boolean suitsLog(int pageBytes) {
    return chunkBytes() >= pageBytes && (logAnchor() & -pageBytes) >= metadataBytes();
  }

  public long groupBytes() {
    return 1L << groupShift;
  }

  long group(long offset) {
    return offset & -groupBytes();
  }

  /** The bytes of a group's header and tables. */
  public long metadataBytes() {
    return Header.BYTES + 2 * table(chunkShift) + table(blockShift());
  }

  private long table(int unitShift) {
    return (groupBytes() >>> unitShift) * Long.BYTES;
  }

  private long word(long offset, int unitShift) {
    return ((offset - group(offset)) >>> unitShift) * Long.BYTES;
  }
}
