package io.perdure.store;

import io.perdure.runtime.Activity;
import io.perdure.runtime.Pool;
import io.perdure.runtime.Usage;

/**
 * A store's space, and its psyncs since it was opened. The figures are exact if no operation was
 * running. In {@code process} mode a psync is counted though it does nothing.
 */
public final class Statistics {
  private final long poolBytes;
  private final Usage usage;
  private final long searchPsyncs;
  private final long updatePsyncs;
  private final long allocatorPsyncs;

  Statistics(Pool pool) {
    pool.finishSweep(false);
    pool.room().reclaim();
    this.usage = pool.occupancy().usage();
    this.poolBytes = usage.live() + usage.retired() + usage.free() + usage.metadata();
    this.searchPsyncs = pool.psyncs(Activity.SEARCH);
    this.updatePsyncs =
        pool.psyncs(Activity.INSERT)
            + pool.psyncs(Activity.REMOVE)
            + pool.psyncs(Activity.OTHER_UPDATE);
    this.allocatorPsyncs = pool.allocatorPsyncs();
  }

  /** {@return the size of the pool; what is not live, retired or free holds tables and indexes} */
  public long poolBytes() {
    return poolBytes;
  }

  /** {@return the bytes of the nodes of lists, the blocks of maps, and keys and values} */
  public long liveBytes() {
    return usage.live();
  }

  /** {@return the bytes that were removed, and wait for running operations to end} */
  public long retiredBytes() {
    return usage.retired();
  }

  /** {@return the bytes that are available} */
  public long freeBytes() {
    return usage.free();
  }

  /** {@return the share of the free bytes, from 0 to 1, that lies in partly used chunks} */
  public double fragmentation() {
    return usage.fragmentation();
  }

  /** {@return the psyncs of searches and iterations} */
  public long searchPsyncs() {
    return searchPsyncs;
  }

  /** {@return the psyncs of updates, without the allocator's} */
  public long updatePsyncs() {
    return updatePsyncs;
  }

  /** {@return the allocator's psyncs} */
  public long allocatorPsyncs() {
    return allocatorPsyncs;
  }

  @Override
  public String toString() {
    return "%d bytes (%d live, %d retired, %d free); psyncs: %d search, %d update, %d allocator"
        .formatted(
            poolBytes,
            liveBytes(),
            retiredBytes(),
            freeBytes(),
            searchPsyncs,
            updatePsyncs,
            allocatorPsyncs);
  }
}
