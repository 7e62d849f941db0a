package io.perdure.runtime.mapped;

import io.perdure.PerdureException;
import io.perdure.bindings.Helper;
import io.perdure.bindings.Libc;
import io.perdure.bindings.NativeException;
import io.perdure.runtime.format.Header;
import java.nio.file.Path;

/**
 * What a pool leaves to its next opener once the disk has failed a write. If every update that
 * returned is on the disk, that is an ordinary crash image to go back to. If not, only the page
 * cache has them, and the kernel may drop the pages that it failed to write at any time.
 */
final class WriteFailure {
  private final Path path;
  private volatile boolean needsCache;
  private volatile boolean happened;

  WriteFailure(Path path) {
    this.path = path;
  }

  /** Says whether the page cache may hold updates that have returned and are not on the disk. */
  void setNeedsCache(boolean needsCache) {
    this.needsCache = needsCache;
  }

  /** Notes the failure, in the header too if opening must be refused, and explains it. */
  PerdureException record(MappedMemory pool, NativeException cause) {
    happened = true;
    String remedy = "repair the storage, then open it again and back it up";
    if (needsCache) {
      remedy = "copy it to another disk with `perdure salvage`, before its own is unmounted";
      if (!Libc.refusesStores(pool.base())) {
        Header.markWriteFailed(pool);
      }
    }
    return new PerdureException(
        "%s could not be written to disk (%s), so it takes no more updates: %s"
            .formatted(path, cause.getMessage(), remedy),
        cause);
  }

  /**
   * Runs the unmapping. After a failure it leaves the next reader what the disk holds, if that is
   * enough, and the next writer no failure of ours to be told of.
   */
  void close(PoolFile file, MappedMemory pool, Runnable unmap) {
    boolean goBack = happened && !needsCache;
    if (goBack) {
      try {
        // Not an fsync: a journal that cannot be written takes the whole file system down.
        Helper.msync(pool.base(), pool.size());
      } catch (NativeException e) {
        // The caller knows that the disk fails.
      }
    }
    unmap.run();
    if (goBack) {
      Libc.dropCache(file.descriptor());
    }
  }
}
