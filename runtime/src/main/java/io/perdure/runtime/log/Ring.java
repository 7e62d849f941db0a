package io.perdure.runtime.log;

import io.perdure.spi.Memory;

/**
 * The durable part of a log: batches of records, one after another, in a circle of units that are
 * each the size of a {@link LineRecord}. A <em>position</em> counts units from the ring's beginning
 * and never wraps round. A batch is a unit with this header, and then its records.
 *
 * <pre>
 *    0  checksum of 8..40    16  the number of its last record    32  checksum of its records
 *    8  its position         24  how many records it has          40  zeros, to 72
 * </pre>
 *
 * A batch is durable before the next is begun. So only the last can be torn, and a sound header
 * beyond a broken batch proves damage.
 */
final class Ring {
  static final int CHECKSUM = 0;
  static final int POSITION = 8;
  static final int LAST = 16;
  static final int COUNT = 24;
  static final int RECORDS_SUM = 32;
  private static final int HEADER_BYTES = 40;

  /**
   * The first write to a block also has to change the file system's records, so the first lap
   * writes this many pages ahead.
   */
  private static final int PAGES_AHEAD = 64;

  private final Disk disk;
  private final LogArea area;
  private final long salt;
  private final int page;

  /** It begins with the part of a page that the last batch ended in, which is written again. */
  private final Memory buffer;

  /** How many bytes of the ring have ever been written. Only the committing thread uses it. */
  private long written;

  // Guarded by this.
  private long start;
  private long end;
  private long last;

  /** An empty ring, which a new anchor describes. */
  Ring(Disk disk, Memory buffer, Anchor anchor) {
    this.disk = disk;
    this.buffer = buffer;
    this.area = anchor.area();
    this.salt = anchor.salt();
    this.page = disk.pageBytes();
    this.last = anchor.last();
  }

  /** The size of a buffer that serves a ring whose staging area has up to this many cells. */
  static int bufferBytes(int cells, int page) {
    return (cells + 1) * LineRecord.BYTES + (PAGES_AHEAD + 1) * page;
  }

  static long headerSum(long salt, Memory memory, long header) {
    return LineRecord.checksum(salt, memory, header + POSITION, HEADER_BYTES - POSITION);
  }

  /** Adds one more record to the checksum of a batch's records. */
  static long recordsSum(long sum, Memory memory, long record) {
    return Long.rotateLeft(sum, 1) + LineRecord.checksum(0, memory, record, LineRecord.BYTES);
  }

  LogArea area() {
    return area;
  }

  /**
   * Durably writes what is staged, which must be something, and returns the number of the last
   * record. One thread at a time may call it.
   */
  long append(Staging staging, long durable) {
    long position = end();
    long from = position * LineRecord.BYTES & -page;
    long header = position * LineRecord.BYTES - from;
    int count = staging.copyTo(buffer, header + LineRecord.BYTES, durable);
    describe(header, position, durable + count, count);
    long length = header + (count + 1L) * LineRecord.BYTES;
    write(from, roundUp(from + length, page));
    if (length >= page) {
      LineRecord.copy(buffer, length & -page, buffer, 0, (int) (length % page));
    }
    synchronized (this) {
      end = position + 1 + count;
      last = durable + count;
    }
    return durable + count;
  }

  /** The anchor that would leave out every batch so far. */
  synchronized Anchor cut() {
    return new Anchor(area, salt, end, last);
  }

  /** Reuses what a durable anchor leaves out. */
  synchronized void free(Anchor anchor) {
    start = anchor.start();
  }

  synchronized long usedBytes() {
    return (end - start) * LineRecord.BYTES;
  }

  synchronized boolean isHalfFull() {
    return end - start >= area.units() / 2;
  }

  /** The last record that is sure to fit, even if each until then is a batch of its own. */
  synchronized long limit() {
    // A write runs on to the end of its page.
    long free = area.units() - (end - start) - Math.ceilDiv(page, LineRecord.BYTES);
    return last + Math.min(area.cells(), free / 2);
  }

  private synchronized long end() {
    return end;
  }

  private void describe(long header, long position, long number, int count) {
    long sum = 0;
    for (long record = 1; record <= count; record++) {
      sum = recordsSum(sum, buffer, header + record * LineRecord.BYTES);
    }
    buffer.store(header + POSITION, position);
    buffer.store(header + LAST, number);
    buffer.store(header + COUNT, count);
    buffer.store(header + RECORDS_SUM, sum);
    buffer.store(header + CHECKSUM, headerSum(salt, buffer, header));
    for (int spare = HEADER_BYTES; spare < LineRecord.BYTES; spare += Long.BYTES) {
      buffer.store(header + spare, 0);
    }
  }

  /** Whatever the buffer holds beyond the batch is of earlier positions, and so means nothing. */
  private void write(long from, long needed) {
    long size = area.ringBytes();
    long to = needed;
    if (written < Math.min(needed, size)) {
      written = Math.min(roundUp(needed, PAGES_AHEAD * page), size);
      to = Math.max(needed, written);
    }
    for (long at = from; at < to; ) {
      long length = Math.min(to - at, size - at % size);
      // Else a power loss could take an update that has been called durable.
      disk.writeDurably(buffer, at - from, length, area.ring() + at % size);
      at += length;
    }
  }

  private static long roundUp(long bytes, int unit) {
    return (bytes + unit - 1) & -unit;
  }
}
