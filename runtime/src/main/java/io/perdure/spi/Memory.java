package io.perdure.spi;

import java.util.Arrays;

/**
 * Off-heap memory, persistent or volatile, addressed by byte offsets. Any thread may call any
 * method. Code that touches shared state through this type alone runs unchanged under the crash
 * checker.
 *
 * <p>A 64-byte line of persistent memory reaches the medium whole, at any moment, in any state it
 * has held since it was last persisted. It is persisted once one thread has called {@link #flush}
 * on it and then {@link #drain}. A compare-and-swap is no substitute for either.
 *
 * <p>An offset outside the memory throws an unchecked exception. Perdure implements this interface;
 * programs only call it.
 */
public interface Memory {
  /** The bytes in a cache line, which is the unit of flushing and of allocation. */
  int LINE = 64;

  /** {@return the size in bytes, which rises when a pool grows} */
  long size();

  /** Reads an aligned word with acquire ordering. */
  long load(long offset);

  /**
   * Reads an aligned word that is ordered only after earlier {@link #load}s and compare-and-swaps
   * and the read that gave its offset, and before later writes. That is enough to follow links, and
   * lets the compiler keep a traversal in registers. A loop that waits for a change must use {@link
   * #load}.
   */
  default long follow(long offset) {
    return load(offset);
  }

  /** Writes an aligned word with release ordering, so stores to a line persist in program order. */
  void store(long offset, long value);

  /** Replaces an aligned word if it holds the expected value, with sequential consistency. */
  boolean cas(long offset, long expected, long value);

  /** As {@link #cas}, for the two words at a 16-byte aligned offset. */
  boolean dwcas(long offset, long expectedLow, long expectedHigh, long low, long high);

  /** Copies bytes out, in no particular order. */
  void read(long offset, byte[] target, int from, int length);

  /** Tells whether {@link #read} would give these bytes. */
  default boolean matches(long offset, byte[] bytes, int from, int length) {
    byte[] found = new byte[length];
    read(offset, found, 0, length);
    return Arrays.equals(found, 0, length, bytes, from, from + length);
  }

  /** Copies bytes in, in no particular order. */
  void write(long offset, byte[] source, int from, int length);

  /** Sets whole lines to zero, in no particular order. */
  void clear(long offset, long length);

  /** Starts writing back the line that holds an offset. Does nothing to volatile memory. */
  void flush(long offset);

  /** As {@link #flush}, for each of the lines in a range that starts at one. */
  default void flushLines(long offset, int length) {
    for (int done = 0; done < length; done += LINE) {
      flush(offset + done);
    }
  }

  /** Waits until this thread's flushes have reached the medium. */
  void drain();

  /** Atomically sets bits in a word, and returns the value it had. */
  default long setBits(long offset, long bits) {
    while (true) {
      long word = load(offset);
      if (cas(offset, word, word | bits)) {
        return word;
      }
    }
  }

  /** Atomically clears bits in a word, and returns the value it had. */
  default long clearBits(long offset, long bits) {
    while (true) {
      long word = load(offset);
      if ((word & bits) == 0 || cas(offset, word, word & ~bits)) {
        return word;
      }
    }
  }
}
