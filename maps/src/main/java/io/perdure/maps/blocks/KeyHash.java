package io.perdure.maps.blocks;

import io.perdure.engine.type.KeyOrder;
import io.perdure.maps.hash.LongHashMap;
import io.perdure.runtime.format.CatalogEntry;

/**
 * The order of a hash map of longs, which is {@link LongHashMap#hash}. Slots keep it in place of
 * the key, so this also undoes it, step by step.
 */
record KeyHash(long seed0, long seed1, long inverse) implements KeyOrder.OfLongs {
  private static final long UNDO_FIRST = inverseOf(0xbf58476d1ce4e5b9L);
  private static final long UNDO_SECOND = inverseOf(0x94d049bb133111ebL);

  KeyHash(CatalogEntry entry) {
    this(entry.seed0(), entry.seed1(), inverseOf(entry.seed1() | 1));
  }

  @Override
  public long of(long key) {
    return LongHashMap.hash(key, seed0, seed1);
  }

  long key(long order) {
    long mixed = unshift(order * inverse, 31) * UNDO_SECOND;
    return unshift(unshift(mixed, 27) * UNDO_FIRST, 30) ^ seed0;
  }

  /** Undoes {@code x ^ (x >>> bits)}, for a shift of at least 22 bits. */
  private static long unshift(long word, int bits) {
    return word ^ (word >>> bits) ^ (word >>> (2 * bits));
  }

  /** Newton's method doubles the right bits in each step, and an odd number starts with three. */
  private static long inverseOf(long odd) {
    long inverse = odd;
    for (int bits = 3; bits < Long.SIZE; bits *= 2) {
      inverse *= 2 - odd * inverse;
    }
    return inverse;
  }
}
