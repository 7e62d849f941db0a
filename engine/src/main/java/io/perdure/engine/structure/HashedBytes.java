package io.perdure.engine.structure;

/** A {@link ByteMap} that is sorted by a hash of its keys, which is their <em>order</em>. */
public interface HashedBytes {
  /** Covers the orders from {@code first} to {@code last}, both included. */
  ByteCursor cursor(long first, long last, boolean wantValues);
}
