package io.perdure;

import java.util.Locale;

/** What an update has survived by the time it returns. */
public enum Durability {
  /** {@link #PMEM} where the pool is persistent memory, else {@link #SYNC}. */
  AUTO,
  /** Power loss, through cache-line flushes. Needs devdax or fsdax, and libpmem. */
  PMEM,
  /** Power loss, through {@code msync}. Needs an ordinary file. */
  SYNC,
  /** The death of the process; power loss only once the store is closed. */
  PROCESS,
  /**
   * As {@link #PROCESS}, but it pays for the flushes of {@link #PMEM}: it exists for measuring.
   * Needs an ordinary file, and libpmem.
   */
  EMULATED;

  /** {@return whether an update that has returned survives power loss} */
  public boolean survivesPowerLoss() {
    return this != PROCESS && this != EMULATED;
  }

  /** The name in lower case, as the command line spells it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
