package io.perdure.checker.machine;

import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Violation;
import io.perdure.spi.Memory;

/** Memory on the Java heap that reports each step to its medium's monitor. */
public final class SimulatedMemory implements Memory {
  /** What a memory is for. */
  public enum Role {
    POOL,
    SCRATCH,
    CONTROL,
    /** The page cache of a {@link SimulatedDisk}. */
    FILE,
    /** The mapping in which a log stages its records. */
    WINDOW,
    /** One thread at a time uses it, so it takes no steps. */
    BUFFER
  }

  public final Role role;

  /** Its place among its medium's memories, which is the same in every run of a program. */
  public final int number;

  public final long[] words;

  private final SimulatedMedium medium;
  private long size;
  private boolean released;

  SimulatedMemory(SimulatedMedium medium, Role role, int number, long[] words, long size) {
    this.medium = medium;
    this.role = role;
    this.number = number;
    this.words = words;
    this.size = size;
  }

  public boolean isPool() {
    return role == Role.POOL;
  }

  void resize(long size) {
    this.size = size;
  }

  void release() {
    released = true;
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public long load(long offset) {
    long value = words[step(Access.LOAD, offset, Long.BYTES)];
    medium.monitor.read(value);
    return value;
  }

  @Override
  public void store(long offset, long value) {
    set(step(Access.STORE, offset, Long.BYTES), value);
  }

  @Override
  public boolean cas(long offset, long expected, long value) {
    int word = step(Access.CAS, offset, Long.BYTES);
    boolean equal = words[word] == expected;
    medium.monitor.read(equal ? 1 : 0);
    if (equal) {
      set(word, value);
      medium.monitor.swapped(this, offset);
    }
    return equal;
  }

  @Override
  public boolean dwcas(long offset, long expectedLow, long expectedHigh, long low, long high) {
    int word = step(Access.DWCAS, offset, 2 * Long.BYTES);
    boolean equal = words[word] == expectedLow && words[word + 1] == expectedHigh;
    medium.monitor.read(equal ? 1 : 0);
    if (equal) {
      words[word] = low;
      words[word + 1] = high;
      medium.wrote(this, word, expectedLow, expectedHigh, true);
      medium.monitor.swapped(this, offset);
    }
    return equal;
  }

  @Override
  public void read(long offset, byte[] target, int from, int length) {
    long word = 0;
    for (long at = offset; at < offset + length; at++) {
      word = at == offset || at % Long.BYTES == 0 ? load(at & -Long.BYTES) : word;
      target[from + (int) (at - offset)] = (byte) (word >>> (at * Byte.SIZE));
    }
  }

  @Override
  public void write(long offset, byte[] source, int from, int length) {
    for (long at = offset; at < offset + length; ) {
      int word = step(Access.STORE, at & -Long.BYTES, Long.BYTES);
      long value = words[word];
      do {
        long bits = (source[from + (int) (at - offset)] & 0xffL) << (at * Byte.SIZE);
        value = (value & ~(0xffL << (at * Byte.SIZE))) | bits;
        at++;
      } while (at % Long.BYTES != 0 && at < offset + length);
      set(word, value);
    }
  }

  @Override
  public void clear(long offset, long length) {
    for (long at = offset; at < offset + length; at += Long.BYTES) {
      store(at, 0);
    }
  }

  @Override
  public void flush(long offset) {
    if (isPool()) {
      step(Access.FLUSH, offset & -LINE, LINE);
      medium.monitor.flush((int) (offset / LINE));
    }
  }

  @Override
  public void drain() {
    if (isPool()) {
      step(Access.DRAIN, 0, LINE);
      medium.drains++;
      medium.monitor.drain();
    }
  }

  /** Announces a step, and returns the index of its first word. */
  private int step(Access access, long offset, int width) {
    if (offset < 0 || offset > size - width || (offset & (width - 1)) != 0) {
      throw new Violation(
          Oracle.MEMORY, "a %s at offset %d is outside or unaligned".formatted(access, offset));
    }
    if (role != Role.BUFFER) {
      medium.steps++;
      medium.monitor.step(this, access, offset);
    }
    if (released) {
      throw new Violation(Oracle.MEMORY, "a " + access + " touches memory that has been unmapped");
    }
    return (int) (offset >>> 3);
  }

  private void set(int word, long value) {
    long before = words[word];
    if (before != value) {
      words[word] = value;
      medium.wrote(this, word, before, 0, false);
    }
  }
}
