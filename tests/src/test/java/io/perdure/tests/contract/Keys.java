package io.perdure.tests.contract;

import java.util.List;
import java.util.random.RandomGenerator;

/** Numbers for keys and values. */
final class Keys {
  /** The ends of the range, and numbers that look like sentinels, flags or offsets. */
  static final List<Long> EXTREME =
      List.of(
          Long.MIN_VALUE,
          Long.MIN_VALUE + 1,
          -(1L << 32),
          -1L,
          0L,
          1L,
          64L,
          1L << 32,
          1L << 62,
          Long.MAX_VALUE - 1,
          Long.MAX_VALUE);

  private Keys() {}

  /** One of {@code range} numbers around zero, or now and then an extreme one. */
  static long pick(RandomGenerator random, int range) {
    return random.nextInt(10) == 0
        ? EXTREME.get(random.nextInt(EXTREME.size()))
        : random.nextInt(range) - range / 2;
  }
}
