package io.perdure.runtime.mapped;

import io.perdure.runtime.ForwardingMemory;
import io.perdure.spi.Memory;

/** Turns a write to a read-only mapping, which would kill the JVM, into an exception. */
final class ReadOnlyMemory extends ForwardingMemory {
  ReadOnlyMemory(Memory inner) {
    super(inner);
  }

  @Override
  public void store(long offset, long value) {
    throw refusal();
  }

  @Override
  public boolean cas(long offset, long expected, long value) {
    throw refusal();
  }

  @Override
  public boolean dwcas(long offset, long expectedLow, long expectedHigh, long low, long high) {
    throw refusal();
  }

  @Override
  public void write(long offset, byte[] source, int from, int length) {
    throw refusal();
  }

  @Override
  public void clear(long offset, long length) {
    throw refusal();
  }

  private static IllegalStateException refusal() {
    return new IllegalStateException("the pool is open for reading only");
  }
}
