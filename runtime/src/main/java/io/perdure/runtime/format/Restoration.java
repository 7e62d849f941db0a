package io.perdure.runtime.format;

import io.perdure.PerdureException;
import io.perdure.runtime.Medium;
import io.perdure.spi.Memory;

/**
 * Copies a closed pool byte for byte to a medium of another size. The magic number goes first and
 * comes back last, so a crash leaves what the medium held, a blank medium, or the whole copy. That
 * needs no second name, and so works on a device.
 */
public final class Restoration {
  private Restoration() {}

  /**
   * Makes a closed pool of the whole target.
   *
   * @param fixSize whether the copy's size is to be fixed, even if the original's is not
   * @throws PerdureException if the pool was not closed or does not fit, before anything is written
   */
  public static void copy(Image original, Medium target, boolean fixSize) {
    String name = original.medium().name();
    if (!original.isClean() || original.header().hasLog()) {
      throw new PerdureException(
          name
              + " was not closed, so it is not a finished backup: make one from it with `perdure"
              + " backup`, and restore that");
    }
    Geometry geometry = original.geometry();
    long size = target.pool().size() & -geometry.chunkBytes();
    long used = original.endOfUse();
    if (used > size) {
      throw new PerdureException(
          "%s needs %d bytes, and %s has %d: shorten it with `perdure compact`, or use a larger device"
              .formatted(name, used, target.name(), size));
    }

    Header.beginPool(target);
    // The chunks that are not copied are marked as unused, so nobody believes what they hold.
    ChunkTable.initialize(target, geometry, 0, size);
    copyBytes(original.medium().pool(), target.pool(), used);
    // Else a crash could leave a whole header on half a pool.
    original.syncAll(target, size);
    original.header().finishCopy(target, size, fixSize);
  }

  /** Copies what lies between the header and an end. */
  private static void copyBytes(Memory from, Memory to, long end) {
    byte[] buffer = new byte[1 << 16];
    for (long at = Header.BYTES; at < end; at += buffer.length) {
      int length = (int) Math.min(buffer.length, end - at);
      from.read(at, buffer, 0, length);
      to.write(at, buffer, 0, length);
    }
  }
}
