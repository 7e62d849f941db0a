package io.perdure.check;

import io.perdure.PoolFullException;
import io.perdure.spi.Memory;

/**
 * A set of your own, as the checker calls it: from up to four threads, with keys from 0 to 7.
 *
 * <p>Threads take turns at every step on a {@link Memory}, and only there. So all state that they
 * share must be in the two memories, the code must be deterministic, and it must not block. A set
 * that runs out of room throws {@link PoolFullException}, having changed nothing.
 */
public interface CheckedSet {
  /** Makes the set at first, and again after each crash. */
  @FunctionalInterface
  interface Recovery {
    /**
     * Recovers the set. It may itself be cut short by a crash. All that it finds in the pool is
     * durable, also if only the process died.
     *
     * @param pool 4 KiB of persistent memory: zeros at first, which must mean the empty set
     * @param scratch 4 KiB of volatile memory, all zeros
     */
    CheckedSet recover(Memory pool, Memory scratch);
  }

  /** Adds a key, and returns false if it was present. */
  boolean add(long key);

  /** Removes a key, and returns whether it was present. */
  boolean remove(long key);

  /** Returns whether a key is present. */
  boolean contains(long key);
}
