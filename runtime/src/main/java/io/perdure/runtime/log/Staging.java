package io.perdure.runtime.log;

import io.perdure.spi.Memory;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The records that wait for a commit. They are a linked stack in cells of a shared mapping, so they
 * outlive the process, and adding one takes no lock.
 *
 * <pre>
 *   area:    0  the tail, which is a ticket    64  cells
 *   cell:    0  the ticket before    8  checksum    16  a {@link LineRecord}    88  spare, to 96
 *
 *             63                               21    20    19              0
 *            +-----------------------------------+------+-------------------+
 *   ticket:  | low bits of the record's number   | open | its cell          |
 *            +-----------------------------------+------+-------------------+
 * </pre>
 *
 * A record is complete before the CAS on the tail that adds it, so a thread that stalls or dies
 * leaves no hole, and holds up nothing but its own cells. The line is copied between reading the
 * tail and that CAS. So the copy is no older than any earlier record, and no newer than any later.
 */
final class Staging {
  /** Just short of where a ticket's number wraps round, so that every log does that at once. */
  static final long FIRST_NUMBER = (1L << 43) - 4;

  static final long TAIL = 0;

  private static final int CELL_BYTES = 96;
  private static final int PREVIOUS = 0;
  private static final int CHECKSUM = 8;
  private static final int RECORD = 16;
  private static final int NUMBER_SHIFT = 21;
  private static final long OPEN = 1 << 20;

  private static final int TRIES_FOR_RUN = 2;

  /** The holder of a cell that some thread is filling. */
  private static final long FILLING = Long.MAX_VALUE;

  private final Memory window;
  private final PrivatePages pages;
  private final Progress progress;

  /** For each cell, the number of its record. The cell is free once that is durable. */
  private final Memory holders;

  // They change only while the tail is not open.
  private volatile int cells;
  private volatile long salt;

  /** It rises before the tail is sealed and after it is opened, so it is even while it is open. */
  private final AtomicInteger phase = new AtomicInteger(1);

  Staging(Memory window, Memory holders, PrivatePages pages, Progress progress) {
    this.window = window;
    this.holders = holders;
    this.pages = pages;
    this.progress = progress;
  }

  /** Where a cell begins in the area. */
  static long cell(long index) {
    return Memory.LINE + index * CELL_BYTES;
  }

  /** How many records after one number a file's tail says are staged. */
  static int count(Memory file, LogArea area, long last) {
    long tail = file.load(area.staging() + TAIL);
    long count = number(tail, last) - last;
    return tail == 0 || count < 0 || count > area.cells() ? 0 : (int) count;
  }

  /**
   * Returns where the records after one number lie in a file, the oldest first. If any is missing,
   * as after a power loss, it returns none: they were all still to be committed.
   */
  static long[] read(Memory file, Anchor anchor, long last) {
    LogArea area = anchor.area();
    long ticket = file.load(area.staging() + TAIL);
    long[] records = new long[count(file, area, last)];
    for (int i = records.length - 1; i >= 0; i--) {
      if (index(ticket) >= area.cells()) {
        return new long[0];
      }
      long cell = area.staging() + cell(index(ticket));
      ticket = file.load(cell + PREVIOUS);
      if (number(ticket, last) != last + i
          || file.load(cell + CHECKSUM) != checksum(anchor.salt(), ticket, file, cell + RECORD)) {
        return new long[0];
      }
      records[i] = cell + RECORD;
    }
    return records;
  }

  /** Adds a record of a line, and returns its number; or 0 if there is no room for one now. */
  long tryAdd(long line) {
    long durable = progress.durable();
    long tail = window.load(TAIL);
    long number = next(tail);
    checkKept(number == 0 || number > durable);
    int index = number == 0 ? -1 : claim(index(tail), durable);
    if (index < 0) {
      return 0;
    }
    while (number != 0) {
      fill(cell(index), tail, line);
      // The flush takes effect here.
      if (window.cas(TAIL, tail, number << NUMBER_SHIFT | OPEN | index)) {
        break;
      }
      tail = window.load(TAIL);
      number = next(tail);
    }
    holders.store((long) index * Long.BYTES, number);
    return number;
  }

  /**
   * Adds records of neighbouring lines by one CAS, and returns the number of the last. It returns 0
   * if there are not so many free cells in a row, or if other records keep coming first.
   */
  long tryAddRun(long line, int count) {
    long durable = progress.durable();
    long tail = window.load(TAIL);
    int first = next(tail) == 0 ? -1 : claim(index(tail), durable);
    if (first < 0) {
      return 0;
    }
    int end = first + 1;
    while (end < first + count && end < cells && tryClaim(end, durable)) {
      end++;
    }
    long added = 0;
    for (int tries = 0; tries < TRIES_FOR_RUN && end == first + count && added == 0; tries++) {
      tail = window.load(TAIL);
      long start = next(tail);
      checkKept(start == 0 || start > durable);
      if (start == 0 || start + count - 1 > progress.limit()) {
        break;
      }
      long ticket = tail;
      for (int i = 0; i < count; i++) {
        fill(cell(first + i), ticket, line + (long) i * Memory.LINE);
        ticket = (start + i) << NUMBER_SHIFT | OPEN | (first + i);
      }
      // The flushes take effect here.
      added = window.cas(TAIL, tail, ticket) ? start : 0;
    }
    for (int held = first; held < end; held++) {
      holders.store((long) held * Long.BYTES, added == 0 ? 0 : added + held - first);
    }
    return added == 0 ? 0 : added + count - 1;
  }

  /** Whether a record needs nothing but a free cell to be added. */
  boolean admits() {
    return next(window.load(TAIL)) != 0;
  }

  /** The number of the last record that has been added. */
  long last() {
    int before = phase.get();
    long tail = window.load(TAIL);
    checkKept((tail & OPEN) != 0 || before % 2 != 0 || phase.get() != before);
    long durable = progress.durable();
    // There is no tail only while the log moves, and then every record is durable.
    return tail == 0 ? durable : number(tail, durable);
  }

  /** About how many records are not yet durable. Unlike {@link #last}, it judges nothing. */
  long waiting() {
    long tail = window.load(TAIL);
    long durable = progress.durable();
    return tail == 0 ? 0 : Math.max(0, number(tail, durable) - durable);
  }

  /** Copies all records after the last durable one to a buffer, in order, and counts them. */
  int copyTo(Memory buffer, long at, long durable) {
    long ticket = window.load(TAIL);
    long count = number(ticket, durable) - durable;
    checkKept(count > 0 && count <= cells);
    for (long i = count - 1; i >= 0; i--) {
      long cell = cell(index(ticket));
      long record = at + i * LineRecord.BYTES;
      LineRecord.copy(window, cell + RECORD, buffer, record, LineRecord.BYTES);
      ticket = window.load(cell + PREVIOUS);
      checkKept(
          number(ticket, durable) == durable + i
              && window.load(cell + CHECKSUM) == checksum(salt, ticket, buffer, record));
    }
    return (int) count;
  }

  /** Turns away every record that has not been added yet, until {@link #open}. */
  void seal() {
    phase.incrementAndGet();
    window.clearBits(TAIL, OPEN);
  }

  /**
   * Lets records in. The anchor's last number must never have been in the tail, so that whoever
   * read the tail before it was sealed starts again.
   */
  void open(Anchor anchor) {
    cells = anchor.area().cells();
    salt = anchor.salt();
    window.store(TAIL, anchor.last() << NUMBER_SHIFT | OPEN);
    phase.incrementAndGet();
  }

  /** The kernel may drop a page that it has failed to write, and then shows an older one. */
  private void checkKept(boolean asItWas) {
    if (!asItWas) {
      progress.fail(new IllegalStateException("what was staged has changed in the file"));
      progress.check();
    }
  }

  /** The number for the record after a tail, or 0 if it may not be added. */
  private long next(long tail) {
    long limit = progress.limit();
    long number = number(tail, limit) + 1;
    return (tail & OPEN) != 0 && number <= limit ? number : 0;
  }

  /**
   * Takes the first free cell after one, or returns -1. Without cell 0, no record's ticket is 0.
   */
  private int claim(int after, long durable) {
    int count = cells;
    for (int tried = 0, index = after; tried < count; tried++) {
      index = index + 1 < count ? index + 1 : 1;
      if (tryClaim(index, durable)) {
        return index;
      }
    }
    return -1;
  }

  private boolean tryClaim(int index, long durable) {
    long holder = holders.load((long) index * Long.BYTES);
    return holder <= durable && holders.cas((long) index * Long.BYTES, holder, FILLING);
  }

  private void fill(long cell, long previous, long line) {
    window.store(cell + PREVIOUS, previous);
    window.store(cell + RECORD + LineRecord.OFFSET, line);
    pages.copyLine(line, window, cell + RECORD + LineRecord.WORDS, LineRecord.MASK);
    window.store(cell + CHECKSUM, checksum(salt, previous, window, cell + RECORD));
  }

  /** The whole number in a ticket, given one that is near it. */
  private static long number(long ticket, long near) {
    return near + ((ticket - (near << NUMBER_SHIFT)) >> NUMBER_SHIFT);
  }

  private static int index(long ticket) {
    return (int) (ticket & (OPEN - 1));
  }

  private static long checksum(long salt, long previous, Memory memory, long record) {
    return LineRecord.checksum(salt + previous, memory, record, LineRecord.BYTES);
  }
}
