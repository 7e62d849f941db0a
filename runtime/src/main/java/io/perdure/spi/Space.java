package io.perdure.spi;

/** What a chunk holds. Recovery scans node chunks, so the two never share one. */
public enum Space {
  /** Nodes of one line each. An allocator must not write to them, not even while they are free. */
  NODES,
  /** The bytes of keys and values, in extents of any length. */
  DATA
}
