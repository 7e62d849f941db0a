package io.perdure.lists;

/**
 * The list algorithms of Coccimiglio, Brown and Ravi, "The Fence Complexity of Persistent Sets".
 * The counts are psyncs for an uncontended insert and remove.
 */
public enum Algorithm {
  /** Physical delete with a double-word CAS: 1 and 1. */
  PD,
  /** Physical delete with single-word CAS: 2 and 1. */
  PD_S,
  /** Logical delete with a double-word CAS: 1 and 2. */
  LD,
  /** Logical delete with single-word CAS: 2 and 2. */
  LD_S,
  /** Link-and-Persist (David et al.): 2 and 2. */
  LP,
  /** Link-Free (Zuriel et al.): 1 and 1. */
  LF,
  /** Link-Free with its links in volatile memory: 1 and 1. */
  LF_V2,
  /** SOFT (Zuriel et al.): 1 and 1, and its searches never flush. */
  SOFT,
  /** SOFT in which every operation helps to persist: 1 and 1. */
  SOFT_SLE;

  /** {@return whether every {@link Search} can be chosen; if not, only {@link #defaultSearch}} */
  public boolean hasSearchVariants() {
    return this == PD || this == PD_S || this == LD || this == LD_S;
  }

  /** {@return the search that is used when none is chosen} */
  public Search defaultSearch() {
    return hasSearchVariants() || this == SOFT ? Search.PERSISTENCE_FREE : Search.PERSIST_LAST;
  }

  /** The name as the paper and the command line spell it, such as {@code PD-S}. */
  @Override
  public String toString() {
    return name().replace('_', '-');
  }
}
