package io.perdure.runtime.mapped;

import io.perdure.PerdureException;
import io.perdure.bindings.NativeException;
import io.perdure.runtime.events.Timing;
import io.perdure.runtime.format.Header;
import java.io.IOException;
import java.nio.file.Path;

/**
 * The state in which a pool's file is found, and what it takes to make it fit for updates.
 *
 * @param fixedSize whether the pool's size is fixed
 * @param asClosed whether it is just as a clean close left it, and so known to be on the disk
 * @param needsCache whether it was left in use in a mode that keeps updates in the page cache
 */
record Arrival(boolean fixedSize, boolean asClosed, boolean needsCache) {
  /** Throws, and changes nothing, unless the file has the sound header of a pool. */
  static Arrival prepare(Path path, PoolFile file) {
    Arrival found = read(path, file);
    // Such a pool is synced whole when it is closed, or opened in a safer mode.
    if (!found.needsCache) {
      long length = file.length();
      Timing timing = Timing.sync(path.toString(), "pool");
      try {
        // Else updates could rest on pages that never reached the disk. A pool that was left in use
        // is, on the disk, as a power loss could have left it.
        PageCache.reconcile(file.descriptor(), !found.asClosed);
      } catch (NativeException e) {
        throw new PerdureException(
            "%s could not be written to disk (%s), now or since it was last open: repair the storage and open it again; if it is a new copy, copy it again"
                .formatted(path, e.getMessage()),
            e);
      } finally {
        timing.finish(length);
      }
      found = found.asClosed ? found : read(path, file);
    }
    new Blocks(file, path).fillHoles();
    PendingPool.tidy(path);
    try {
      // Else a power loss could take the whole file, or put it back under its last name.
      PageCache.syncName(path);
    } catch (IOException | NativeException e) {
      throw new PerdureException("cannot sync the folder of " + path + ": " + e.getMessage(), e);
    }
    return found;
  }

  private static Arrival read(Path path, PoolFile file) {
    MappedMedium view = MappedMedium.view(path, file);
    try {
      Header header = Header.read(view);
      return new Arrival(header.isFixedSize(), header.isAsClosed(), header.needsCache());
    } finally {
      view.unmap();
    }
  }
}
