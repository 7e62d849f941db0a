package io.perdure.recovery;

import io.perdure.spi.Memory;
import java.util.Arrays;
import java.util.function.LongConsumer;

/** The nodes that a scan found to be members of one structure: two words for each block. */
final class Members {
  private long[] pairs = new long[8];
  private int blocks;
  private long count;

  /** The offset of the first line in a block's mask. */
  static long line(long block, long lines) {
    return block + (long) Long.numberOfTrailingZeros(lines) * Memory.LINE;
  }

  synchronized void add(long block, long lines) {
    if (2 * blocks == pairs.length) {
      pairs = Arrays.copyOf(pairs, 2 * pairs.length);
    }
    pairs[2 * blocks] = block;
    pairs[2 * blocks + 1] = lines;
    blocks++;
    count += Long.bitCount(lines);
  }

  long count() {
    return count;
  }

  int blocks() {
    return blocks;
  }

  long block(int index) {
    return pairs[2 * index];
  }

  long lines(int index) {
    return pairs[2 * index + 1];
  }

  void forEach(LongConsumer action) {
    for (int index = 0; index < blocks; index++) {
      for (long lines = lines(index); lines != 0; lines &= lines - 1) {
        action.accept(line(block(index), lines));
      }
    }
  }
}
