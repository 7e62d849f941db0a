package io.perdure.lab.recovery;

import java.util.Locale;

/** How the live nodes lie in the pool. */
public enum Layout {
  /** Every key is kept. */
  DENSE,
  /**
   * The paper's worst case: of a full pool, one node is kept at a random place in each chunk. A map
   * keeps as many keys, but they share its leaves.
   */
  SPARSE;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
