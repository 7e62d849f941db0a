package io.perdure.runtime;

import io.perdure.spi.Memory;

/** Passes everything on to another memory. Instruments override what they watch. */
public class ForwardingMemory implements Memory {
  private final Memory inner;

  public ForwardingMemory(Memory inner) {
    this.inner = inner;
  }

  @Override
  public long size() {
    return inner.size();
  }

  @Override
  public long load(long offset) {
    return inner.load(offset);
  }

  @Override
  public void store(long offset, long value) {
    inner.store(offset, value);
  }

  @Override
  public boolean cas(long offset, long expected, long value) {
    return inner.cas(offset, expected, value);
  }

  @Override
  public boolean dwcas(long offset, long expectedLow, long expectedHigh, long low, long high) {
    return inner.dwcas(offset, expectedLow, expectedHigh, low, high);
  }

  @Override
  public void read(long offset, byte[] target, int from, int length) {
    inner.read(offset, target, from, length);
  }

  @Override
  public void write(long offset, byte[] source, int from, int length) {
    inner.write(offset, source, from, length);
  }

  @Override
  public void clear(long offset, long length) {
    inner.clear(offset, length);
  }

  @Override
  public void flush(long offset) {
    inner.flush(offset);
  }

  @Override
  public void drain() {
    inner.drain();
  }
}
