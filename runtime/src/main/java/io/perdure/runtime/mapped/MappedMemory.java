package io.perdure.runtime.mapped;

import io.perdure.DamagedPoolException;
import io.perdure.bindings.Helper;
import io.perdure.bindings.Libc;
import io.perdure.bindings.Pmem;
import io.perdure.runtime.Window;
import io.perdure.spi.Memory;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/**
 * {@link Memory} at a raw address. Every access is checked against the size, so no offset from a
 * damaged pool can reach outside it. Keeping it mapped is the caller's job, which the pool does
 * with its guards.
 */
@SuppressWarnings("ReachabilityFenceUsage") // An access that throws has touched nothing.
sealed class MappedMemory extends Window implements Memory permits ReadThrough {
  private static final MemorySegment ALL = Libc.EVERYTHING;
  private static final VarHandle WORD = ValueLayout.JAVA_LONG.varHandle();

  private final boolean flushesLines;
  private final @Nullable Msync msync;

  /** Memory that the garbage collector frees, which must stay reachable during an access. */
  @SuppressWarnings("UnusedVariable")
  private final @Nullable MemorySegment owner;

  /**
   * Whole words only. It is plain, so it may have been read before the offset that it is compared
   * with. An offset is refused only by a later reading.
   */
  private long size;

  /** Another view of the same addresses, which is always given the same size. */
  private @Nullable MappedMemory twin;

  /** Persistent memory, whose psync is libpmem's, or an msync, or with neither nothing. */
  MappedMemory(long base, long size, boolean flushesLines, @Nullable Msync msync) {
    this(base, size, flushesLines, msync, null);
  }

  /** Volatile memory that lives as long as this object. */
  MappedMemory(MemorySegment owner) {
    this(owner.address(), owner.byteSize(), false, null, owner);
  }

  private MappedMemory(
      long base,
      long size,
      boolean flushesLines,
      @Nullable Msync msync,
      @Nullable MemorySegment owner) {
    super(base);
    resize(size & -Long.BYTES);
    this.flushesLines = flushesLines;
    this.msync = msync;
    this.owner = owner;
  }

  final long base() {
    return base;
  }

  /** Returns memory that reads these addresses, and leaves all else to another. Call it once. */
  final Memory readThrough(Memory rest) {
    MappedMemory view = new ReadThrough(base, size, rest);
    twin = view;
    return view;
  }

  final void resize(long size) {
    if (twin != null) {
      twin.resize(size);
    }
    this.size = size;
    reach(size);
  }

  @Override
  public final long size() {
    return size;
  }

  @Override
  public final long load(long offset) {
    long word = (long) WORD.getAcquire(ALL, address(offset));
    Reference.reachabilityFence(this);
    return word;
  }

  @Override
  public final long follow(long offset) {
    return follow(offset, 0);
  }

  @Override
  public void store(long offset, long value) {
    WORD.setRelease(ALL, address(offset), value);
    Reference.reachabilityFence(this);
  }

  @Override
  public boolean cas(long offset, long expected, long value) {
    boolean swapped = WORD.compareAndSet(ALL, address(offset), expected, value);
    Reference.reachabilityFence(this);
    return swapped;
  }

  @Override
  public boolean dwcas(long offset, long expectedLow, long expectedHigh, long low, long high) {
    if ((offset & 15) != 0) {
      throw new IllegalArgumentException("offset " + offset + " is not 16-byte aligned");
    }
    long address = address(offset + Long.BYTES) - Long.BYTES;
    boolean swapped = Helper.dwcas(address, expectedLow, expectedHigh, low, high);
    Reference.reachabilityFence(this);
    return swapped;
  }

  @Override
  public final void read(long offset, byte[] target, int from, int length) {
    MemorySegment.copy(ALL, ValueLayout.JAVA_BYTE, range(offset, length), target, from, length);
    Reference.reachabilityFence(this);
  }

  @Override
  public final boolean matches(long offset, byte[] bytes, int from, int length) {
    long start = range(offset, length);
    long mismatch =
        MemorySegment.mismatch(
            ALL, start, start + length, MemorySegment.ofArray(bytes), from, (long) from + length);
    Reference.reachabilityFence(this);
    return mismatch < 0;
  }

  @Override
  public void write(long offset, byte[] source, int from, int length) {
    MemorySegment.copy(source, from, ALL, ValueLayout.JAVA_BYTE, range(offset, length), length);
    Reference.reachabilityFence(this);
  }

  @Override
  public void clear(long offset, long length) {
    long start = range(offset, length);
    for (long address = start; address < start + length; address += Long.BYTES) {
      ALL.set(ValueLayout.JAVA_LONG, address, 0);
    }
    Reference.reachabilityFence(this);
  }

  @Override
  public void flush(long offset) {
    if (flushesLines) {
      Pmem.flush(address(offset));
    } else if (msync != null) {
      msync.flush(address(offset));
    }
  }

  @Override
  public void drain() {
    if (flushesLines) {
      Pmem.drain();
    } else if (msync != null) {
      msync.drain();
    }
  }

  /** The address of a range, all of which is inside the memory. */
  final long range(long offset, long length) {
    if (offset < 0 || length < 0 || length > freshSize() - offset) {
      throw outside(offset);
    }
    return base + offset;
  }

  private long address(long offset) {
    if (Long.compareUnsigned(offset, size) >= 0 && Long.compareUnsigned(offset, freshSize()) >= 0) {
      throw outside(offset);
    }
    return (base + offset) & ADDRESSES;
  }

  private long freshSize() {
    VarHandle.acquireFence();
    return size;
  }

  private DamagedPoolException outside(long offset) {
    return new DamagedPoolException(
        "something refers to offset " + offset + ", outside the " + size + " bytes that exist");
  }
}
