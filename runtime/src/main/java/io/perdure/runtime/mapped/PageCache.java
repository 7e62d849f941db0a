package io.perdure.runtime.mapped;

import io.perdure.bindings.Libc;
import io.perdure.bindings.NativeException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Closes the gap between a file as the kernel shows it and the file on the disk. One that was just
 * copied, moved or unpacked exists only in the page cache. And a page that Linux has failed to
 * write stays in the cache as if it had been written, so that no later sync tries again.
 */
final class PageCache {
  private PageCache() {}

  /**
   * Writes a file out. If that fails, or may have failed before, it also drops the file from the
   * cache, so that whatever is read from then on is on the disk. Storing to the lost pages again
   * would not do: ext4 writes them, but goes on reading their blocks as never written. The file
   * must not be mapped.
   */
  static void reconcile(int descriptor, boolean mayHaveFailed) {
    boolean written = false;
    try {
      Libc.fsync(descriptor);
      written = true;
    } finally {
      if (mayHaveFailed || !written) {
        Libc.dropCache(descriptor);
      }
    }
  }

  /** Makes a file's name durable, and those of the folders above it on the same file system. */
  static void syncName(Path file) throws IOException {
    Path real = file.toRealPath();
    Object disk = Files.getAttribute(real.resolveSibling("."), "unix:dev");
    for (Path folder = real.getParent(); folder != null; folder = folder.getParent()) {
      if (!disk.equals(Files.getAttribute(folder, "unix:dev"))) {
        return;
      }
      try {
        int descriptor = Libc.open(folder, false);
        try {
          Libc.fsync(descriptor);
        } finally {
          Libc.close(descriptor);
        }
      } catch (NativeException e) {
        // A pool may lie in a folder that its user cannot list.
        if (!e.isDenied() && !e.isUnsupported()) {
          throw e;
        }
      }
    }
  }
}
