package io.perdure.engine.structure;

import org.jspecify.annotations.Nullable;

/**
 * A {@link ByteMap} in the unsigned order of its keys. A range includes {@code from}, and excludes
 * {@code to}, which is null if there is no upper bound.
 */
public interface SortedBytes {
  ByteCursor cursor(byte[] from, byte @Nullable [] to, boolean descending, boolean wantValues);

  /**
   * The first key of a range, or its last, and then its value; null if it is empty. It is atomic.
   */
  byte @Nullable [][] nearest(byte[] from, byte @Nullable [] to, boolean last, boolean wantValue);

  /** Removes the keys of a range. A map may share psyncs among them. */
  void removeAll(byte[] from, byte @Nullable [] to);
}
