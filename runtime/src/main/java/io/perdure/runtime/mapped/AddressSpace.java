package io.perdure.runtime.mapped;

import io.perdure.bindings.Libc;
import io.perdure.bindings.NativeException;
import io.perdure.runtime.format.Geometry;

/**
 * Shares a process's 128 TiB of addresses among its open pools. Each takes up to three times its
 * capacity: once for the file, and twice for volatile tables, some of which it maps only when a
 * structure first needs them. So the more is promised, the less room to grow a new pool gets.
 */
final class AddressSpace {
  private static final int FACTOR = 3;
  private static final long PLENTY = 48L << 40;

  /** Beyond {@link #PLENTY}, each of these cuts what is given to a quarter. */
  private static final long STEP = 12L << 40;

  private static long promised;

  private AddressSpace() {}

  /**
   * Returns a capacity for a file: the one wanted if that can be spared, and at least its length.
   */
  static synchronized long promise(long length, long wanted) {
    long least = Math.max(length, Draft.MIN_SIZE);
    long capacity = Math.clamp(wanted, Math.min(2 * least, Geometry.MAX_SIZE), Geometry.MAX_SIZE);
    for (long level = PLENTY; level <= promised; level += STEP) {
      capacity = Math.max(Math.min(capacity, 2 * least), capacity / 4);
    }
    while (capacity > least && !isFree((FACTOR + 1) * capacity)) {
      capacity = Math.max(least, capacity / 4);
    }
    capacity = Geometry.STANDARD.roundUp(capacity);
    promised += FACTOR * capacity;
    return capacity;
  }

  static synchronized void giveBack(long capacity) {
    promised -= FACTOR * capacity;
  }

  /** A limit on virtual memory, or the rest of the program, may leave less than was counted on. */
  private static boolean isFree(long bytes) {
    try {
      Libc.unmap(Libc.mapAnonymous(bytes), bytes);
      return true;
    } catch (NativeException e) {
      return false;
    }
  }
}
