package io.perdure.recovery;

import java.util.Locale;

/** The parts of opening a pool, in order. */
public enum Phase {
  /** Reading and checking the header, the chunk table and the catalog. */
  METADATA,
  /** Finding the members, by walking links or scanning nodes. Nothing is written yet. */
  SURVEY,
  /** Marking the pool in use, and giving the allocator back all that is not live. */
  SWEEP,
  /** Repairing links, or sorting and relinking. */
  REBUILD;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
