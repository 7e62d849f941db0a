package io.perdure.runtime.mapped;

import io.perdure.PerdureException;
import io.perdure.PoolFullException;
import io.perdure.bindings.Helper;
import io.perdure.bindings.Libc;
import io.perdure.bindings.NativeException;
import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Path;
import java.util.stream.LongStream;

/**
 * The disk blocks of a pool's file. They are allocated before they are used, since a full disk
 * would otherwise show as a signal at some store into the mapping.
 */
final class Blocks {
  private static final long LARGE = 1L << 30;
  private static final long LEAST_PIECE = 1 << 16;

  private final int descriptor;
  private final Path path;

  Blocks(PoolFile file, Path path) {
    this.descriptor = file.descriptor();
    this.path = path;
  }

  /** Whether the file takes less of the disk than its length. */
  boolean isSparse() {
    return Helper.allocatedBytes(descriptor) < Libc.length(descriptor);
  }

  /** The start and the end of each range that holds no data, in rising order. */
  long[] holes() {
    LongStream.Builder bounds = LongStream.builder();
    long length = Libc.length(descriptor);
    for (long from = Libc.seek(descriptor, 0, true); from < length; ) {
      long to = Libc.seek(descriptor, from, false);
      bounds.add(from).add(to);
      from = Libc.seek(descriptor, to, true);
    }
    return bounds.build().toArray();
  }

  /** Gives a sparse copy the blocks that it lacks, and leaves the others alone. */
  void fillHoles() {
    long[] holes = holes();
    try {
      for (int i = 0; i < holes.length; i += 2) {
        fill(holes[i], holes[i + 1]);
      }
    } catch (NativeException e) {
      // Blocks that were never written look like holes, and XFS wants room even for those.
      if (!e.isOutOfSpace() || isSparse()) {
        throw PoolFile.failure("allocate the disk blocks of", path, e);
      }
    }
  }

  /** XFS wants room for a whole range, however little of it is missing, so halves may still fit. */
  private void fill(long from, long to) {
    try {
      Libc.allocate(descriptor, from, to - from);
    } catch (NativeException e) {
      if (!e.isOutOfSpace() || to - from <= LEAST_PIECE || !isSparse()) {
        throw e;
      }
      long middle = from + ((to - from) / 2 & -(LEAST_PIECE / 2));
      fill(from, middle);
      fill(middle, to);
    }
  }

  /**
   * Gives the blocks from the pool's end up to a new length. A failure leaves the pool as it was.
   */
  void lengthen(long from, long to) {
    if (to - from > LARGE) {
      checkRoom(to - from);
    }
    try {
      Libc.allocate(descriptor, from, to - from);
    } catch (NativeException e) {
      PerdureException failure = PoolFile.failure("make room in", path, e);
      try {
        // A failed allocation may keep the blocks that it got.
        Libc.truncate(descriptor, from);
      } catch (NativeException second) {
        failure.addSuppressed(second);
      }
      throw failure;
    }
  }

  /** An allocation that cannot succeed would first take the whole disk from everyone else. */
  private void checkRoom(long bytes) {
    try {
      FileStore disk = PoolFile.fileSystem(path);
      long free = disk.getUnallocatedSpace();
      if (disk.getTotalSpace() > 0 && bytes > free) {
        throw new PoolFullException(
            "cannot make room in %s: it needs %d bytes, and the disk has %d%s"
                .formatted(path, bytes, free, PoolFile.FREE_SPACE));
      }
    } catch (IOException e) {
      // The allocation itself will tell.
    }
  }
}
