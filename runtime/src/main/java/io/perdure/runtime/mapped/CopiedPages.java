package io.perdure.runtime.mapped;

import io.perdure.PerdureException;
import io.perdure.spi.Memory;

/**
 * Copy-on-write without the kernel's help, for a {@link PrivateCopy} of what cannot be mapped
 * privately. The first store to a page copies it, and a table leads later accesses to the copy.
 *
 * <p>The original never changes, and a copy equals it until it is in the table. So a load that has
 * just missed a new copy returns what the word held when it looked in the table.
 */
final class CopiedPages implements Memory {
  private static final int PAGE = 4096;

  /** Memory for copies is taken this much at a time. */
  private static final int SLAB = 1 << 20;

  /** Its offsets are addresses. */
  private static final Memory PROCESS = new MappedMemory(0, Long.MAX_VALUE, false, null);

  private final MappedMedium file;
  private final MappedMemory bounds;
  private final Memory original;

  /** For each page, the address of its copy, or 0. */
  private final Memory table;

  // Guarded by this.
  private final byte[] buffer = new byte[PAGE];
  private long nextCopy;
  private long slabEnd;

  /** The mapping tells which offsets exist, and the file's own memory is what is read. */
  CopiedPages(MappedMedium file, MappedMemory mapping) {
    this.file = file;
    this.bounds = mapping;
    this.original = file.pool();
    this.table = file.scratch(entry(mapping.size()) + Long.BYTES);
  }

  @Override
  public long size() {
    return bounds.size();
  }

  @Override
  public long load(long offset) {
    long address = find(offset);
    return address == 0 ? original.load(offset) : PROCESS.load(address);
  }

  @Override
  public void store(long offset, long value) {
    PROCESS.store(findOrCopy(offset), value);
  }

  @Override
  public boolean cas(long offset, long expected, long value) {
    return PROCESS.cas(findOrCopy(offset), expected, value);
  }

  @Override
  public boolean dwcas(long offset, long expectedLow, long expectedHigh, long low, long high) {
    return PROCESS.dwcas(findOrCopy(offset), expectedLow, expectedHigh, low, high);
  }

  @Override
  public void read(long offset, byte[] target, int from, int length) {
    bounds.range(offset, length);
    for (int done = 0; done < length; ) {
      int piece = withinPage(offset + done, length - done);
      long address = find(offset + done);
      if (address == 0) {
        original.read(offset + done, target, from + done, piece);
      } else {
        PROCESS.read(address, target, from + done, piece);
      }
      done += piece;
    }
  }

  @Override
  public void write(long offset, byte[] source, int from, int length) {
    bounds.range(offset, length);
    for (int done = 0; done < length; ) {
      int piece = withinPage(offset + done, length - done);
      PROCESS.write(findOrCopy(offset + done), source, from + done, piece);
      done += piece;
    }
  }

  @Override
  public void clear(long offset, long length) {
    for (long done = 0; done < length; done += Long.BYTES) {
      store(offset + done, 0);
    }
  }

  @Override
  public void flush(long offset) {}

  @Override
  public void drain() {}

  /** The address of an offset in the copy of its page, or 0 if there is no copy. */
  private long find(long offset) {
    bounds.range(offset, 1);
    long copy = table.load(entry(offset));
    return copy == 0 ? 0 : copy + offset % PAGE;
  }

  private long findOrCopy(long offset) {
    long address = find(offset);
    return address != 0 ? address : copy(offset & -PAGE) + offset % PAGE;
  }

  /** Returns the address of a page's copy, which another thread may have made first. */
  private synchronized long copy(long page) {
    long copy = find(page);
    if (copy == 0) {
      copy = allocate();
      int length = withinPage(page, size() - page);
      original.read(page, buffer, 0, length);
      PROCESS.write(copy, buffer, 0, length);
      table.store(entry(page), copy);
    }
    return copy;
  }

  private long allocate() {
    if (nextCopy == slabEnd) {
      AddressSpace addresses = AddressSpace.now();
      // The JVM dies if it finds no memory for itself, so the last of it is not for copies.
      if (!addresses.affordsPrivate(16L * SLAB)) {
        throw new PerdureException(
            "cannot copy the pages that reading %s changes: %s"
                .formatted(file.name(), addresses.shortage()));
      }
      nextCopy = ((MappedMemory) file.scratch(SLAB)).base();
      slabEnd = nextCopy + SLAB;
    }
    nextCopy += PAGE;
    return nextCopy - PAGE;
  }

  private static long entry(long offset) {
    return offset / PAGE * Long.BYTES;
  }

  /** How much of a range lies in the page where it starts. */
  private static int withinPage(long offset, long length) {
    return (int) Math.min(length, PAGE - offset % PAGE);
  }
}
