package io.perdure.runtime.mapped;

import io.perdure.spi.Memory;

/**
 * A pool under a log, whose reads are the mapping's own. Passing them on through the log's memory
 * would add a call that the compiler does not always inline, and make some lookups a third slower.
 */
final class ReadThrough extends MappedMemory {
  private final Memory rest;

  ReadThrough(long base, long size, Memory rest) {
    super(base, size, false, null);
    this.rest = rest;
  }

  @Override
  public void store(long offset, long value) {
    rest.store(offset, value);
  }

  @Override
  public boolean cas(long offset, long expected, long value) {
    return rest.cas(offset, expected, value);
  }

  @Override
  public boolean dwcas(long offset, long expectedLow, long expectedHigh, long low, long high) {
    return rest.dwcas(offset, expectedLow, expectedHigh, low, high);
  }

  @Override
  public void write(long offset, byte[] source, int from, int length) {
    rest.write(offset, source, from, length);
  }

  @Override
  public void clear(long offset, long length) {
    rest.clear(offset, length);
  }

  @Override
  public void flush(long offset) {
    rest.flush(offset);
  }

  @Override
  public void flushLines(long offset, int length) {
    rest.flushLines(offset, length);
  }

  @Override
  public void drain() {
    rest.drain();
  }
}
