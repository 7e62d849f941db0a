package io.perdure.maps.blocks;

import io.perdure.spi.Extent;
import io.perdure.spi.Memory;

/**
 * A reference to a block, which is one word. A root of zero is a tree with no block at all.
 *
 * <pre>
 *    63     48 47     44 43          6     5        4       3    2        0
 *   +---------+---------+-------------+---------+-------+------+----------+
 *   | seal    | level   | line number | altered | fresh | wide | log2 of  |
 *   |         |         |             |         |       |      | lines    |
 *   +---------+---------+-------------+---------+-------+------+----------+
 * </pre>
 *
 * A leaf has level 0. The seal is a hash of the rest and of the map, so a damaged reference leads
 * nowhere. Only a root has the two flags, and the seal leaves them out.
 */
final class BlockRef {
  /** The root may not be durable yet. */
  static final long FRESH = 1 << 4;

  /** That root also holds other entries than the one before it. */
  static final long ALTERED = 1 << 5;

  static final long FLAGS = FRESH | ALTERED;

  /** The bits that give a block's size and say whether it is wide. */
  static final long SHAPE = 15;

  private static final long WIDE = 1 << 3;
  private static final long OFFSET = (1L << 44) - Memory.LINE;
  private static final long SEAL = -1L << 48;

  private BlockRef() {}

  static long of(long extent, int level, boolean wide, long salt) {
    long shape = Integer.numberOfTrailingZeros(Extent.lines(extent)) | (wide ? WIDE : 0);
    return sealed(Extent.offset(extent) | (long) level << 44 | shape, salt);
  }

  /** Gives a reference the seal that it ought to have. */
  static long sealed(long ref, long salt) {
    long bare = ref & ~SEAL & ~FLAGS;
    return bare | ((bare ^ salt) * TreeLayout.ODD & SEAL) | Long.MIN_VALUE;
  }

  static long offset(long ref) {
    return ref & OFFSET;
  }

  static int lines(long ref) {
    return 1 << (ref & 7);
  }

  static long extent(long ref) {
    return Extent.of(offset(ref), lines(ref));
  }

  static int level(long ref) {
    return (int) (ref >>> 44) & 15;
  }

  static boolean isWide(long ref) {
    return (ref & WIDE) != 0;
  }
}
