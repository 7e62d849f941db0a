package io.perdure.runtime;

/**
 * How a pool's bytes are spent. The first four add up to its size.
 *
 * @param live held by nodes, blocks and records
 * @param retired removed, and waiting for running operations to end
 * @param free available
 * @param metadata header, tables, catalog and hash indexes
 * @param stranded the part of {@code free} in chunks that are in use for one space
 */
public record Usage(long live, long retired, long free, long metadata, long stranded) {
  /** The share of the free bytes that only one space can use. */
  public double fragmentation() {
    return free == 0 ? 0 : (double) stranded / free;
  }
}
