package io.perdure.maps.records;

import io.perdure.engine.structure.ByteMap;
import io.perdure.runtime.Guard;
import io.perdure.runtime.NoRoom;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Extent;
import io.perdure.spi.Memory;
import io.perdure.spi.Space;
import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * The keys and values of byte maps. A record never changes. It is a chain of extents of whatever
 * lengths the allocator has, so any free line can serve a record of any size.
 *
 * <pre>
 *   first extent:   0 next extent   8 key length | value length &lt;&lt; 32   16 key, value ...
 *   the others:     0 next extent   8 ... more of them
 * </pre>
 */
public sealed class Records permits CheckedRecords {
  static final long NEXT = 0;
  static final long LENGTHS = 8;
  static final int LINK_BYTES = 8;

  /** About as many cache misses as a processor can wait for at once. */
  private static final int LINES_AHEAD = 24;

  private enum Action {
    READ,
    WRITE,
    COMPARE
  }

  final Memory memory;
  final CatalogEntry entry;

  /** The bytes between the first link and the key. */
  final int headerBytes;

  public Records(Memory memory, CatalogEntry entry) {
    this(memory, entry, Long.BYTES);
  }

  Records(Memory memory, CatalogEntry entry, int headerBytes) {
    this.memory = memory;
    this.entry = entry;
    this.headerBytes = headerBytes;
  }

  /** Returns the first extent of a new record, which is flushed but not drained. */
  public final long write(Guard guard, byte[] key, byte[] value) {
    return write(guard, allocate(guard, key, value), key, value);
  }

  /** Returns the first extent for a record, and leaves its lines untouched. */
  public final long allocate(Guard guard, byte[] key, byte[] value) {
    return allocate(guard, (long) headerBytes + key.length + value.length);
  }

  /** Writes a record whose first extent is allocated. If it finds no room, it discards that. */
  public final long write(Guard guard, long record, byte[] key, byte[] value) {
    extend(guard, record, (long) headerBytes + key.length + value.length);
    memory.store(Extent.offset(record) + LENGTHS, key.length | (long) value.length << 32);
    seal(record, key, value);
    apply(Action.WRITE, record, 0, key, 0, key.length);
    apply(Action.WRITE, record, key.length, value, 0, value.length);
    // Else a crash could keep an entry and lose the bytes that it refers to.
    forEachExtent(
        record,
        extent -> memory.flushLines(Extent.offset(extent), Extent.lines(extent) * Memory.LINE));
    return record;
  }

  /** Completes the header of a new record. */
  void seal(long record, byte[] key, byte[] value) {}

  public byte[] key(long record) {
    byte[] key = new byte[keyLength(record)];
    apply(Action.READ, record, 0, key, 0, key.length);
    return key;
  }

  public byte[] value(long record) {
    byte[] value = new byte[valueLength(record)];
    read(record, value, 0);
    return value;
  }

  /** Copies a record's value into an array if it fits there, and returns its length. */
  public final int read(long record, byte[] buffer, int offset) {
    int length = valueLength(record);
    if (length <= buffer.length - offset) {
      apply(Action.READ, record, keyLength(record), buffer, offset, length);
    }
    return length;
  }

  public boolean hasKey(long record, byte[] key) {
    return keyLength(record) == key.length && apply(Action.COMPARE, record, 0, key, 0, key.length);
  }

  /** As {@link #hasKey(long, byte[])}, through an array that fits any key, with no allocation. */
  public final boolean hasKey(long record, byte[] key, byte[] spare) {
    return keyLength(record) == key.length
        && apply(Action.READ, record, 0, spare, 0, key.length)
        && Arrays.equals(spare, 0, key.length, key, 0, key.length);
  }

  public boolean hasValue(long record, byte[] value) {
    return valueLength(record) == value.length
        && apply(Action.COMPARE, record, keyLength(record), value, 0, value.length);
  }

  /**
   * Touches the first lines of a record, so that their cache misses overlap. The caller must store
   * the result, or the compiler would drop the reads.
   */
  public final long readAhead(long record) {
    long sum = 0;
    for (int line = 0, lines = Math.min(Extent.lines(record), LINES_AHEAD); line < lines; line++) {
      sum += memory.follow(Extent.offset(record) + (long) line * Memory.LINE);
    }
    return sum;
  }

  /** Visits a record's extents. The action may free each one. */
  public final void forEachExtent(long record, LongConsumer action) {
    long left = (long) headerBytes + keyLength(record) + valueLength(record);
    for (long extent = record; left > 0; ) {
      long next = next(checked(extent, record));
      left -= room(extent);
      if (left <= 0 && next != 0) {
        throw entry.damaged("a record is longer than it says", Extent.offset(record));
      }
      action.accept(extent);
      extent = next;
    }
  }

  /** Whether some of a record lies in a chunk that a compaction is emptying. */
  public final boolean isCondemned(Pool pool, long record) {
    boolean[] found = {false};
    forEachExtent(record, extent -> found[0] |= pool.chunks().isCondemned(extent));
    return found[0];
  }

  /** Must precede any step that may take a record out of its map. */
  public final void removing(Pool pool, Guard guard, long record) {
    forEachExtent(
        record,
        extent -> {
          if (pool.chunks().space(extent) != Space.DATA
              || !pool.image().geometry().fitsBlock(extent)) {
            throw entry.damaged("a record lies outside the data chunks", Extent.offset(extent));
          }
          guard.lines.removing(extent);
        });
  }

  private static long allocate(Guard guard, long bytes) {
    long lines = Math.ceilDiv(bytes + LINK_BYTES, Memory.LINE);
    return guard.lines.allocate(Space.DATA, (int) Math.min(lines, Extent.MAX_LINES));
  }

  private void extend(Guard guard, long record, long bytes) {
    long last = record;
    memory.store(Extent.offset(last) + NEXT, 0);
    try {
      for (long left = bytes - room(last); left > 0; left -= room(last)) {
        long extent = allocate(guard, left);
        memory.store(Extent.offset(extent) + NEXT, 0);
        memory.store(Extent.offset(last) + NEXT, link(last, extent));
        last = extent;
      }
    } catch (NoRoom e) {
      for (long extent = record; extent != 0; ) {
        long next = next(extent);
        guard.lines.discard(extent);
        extent = next;
      }
      throw e;
    }
  }

  /**
   * Acts on part of an array and a position in the record's key and value. Returns false if a
   * comparison fails.
   */
  private boolean apply(
      Action action, long record, int position, byte[] bytes, int from, int count) {
    long skip = (long) headerBytes + position;
    long extent = record;
    for (int done = 0; done < count; extent = next(extent)) {
      long room = room(checked(extent, record));
      int length = (int) Math.min(count - done, room - skip);
      if (length > 0) {
        long offset = Extent.offset(extent) + LINK_BYTES + skip;
        if (action == Action.READ) {
          memory.read(offset, bytes, from + done, length);
        } else if (action == Action.WRITE) {
          memory.write(offset, bytes, from + done, length);
        } else if (!memory.matches(offset, bytes, from + done, length)) {
          return false;
        }
        done += length;
      }
      skip = Math.max(0, skip - room);
    }
    return true;
  }

  final int keyLength(long record) {
    return length(record, 0, ByteMap.MAX_KEY_BYTES);
  }

  public final int valueLength(long record) {
    return length(record, Integer.SIZE, ByteMap.MAX_VALUE_BYTES);
  }

  private int length(long record, int shift, int most) {
    int length = (int) (memory.follow(Extent.offset(record) + LENGTHS) >>> shift);
    if (length < 0 || length > most) {
      throw entry.damaged("a record has an impossible length", Extent.offset(record));
    }
    return length;
  }

  final long checked(long extent, long record) {
    if (Extent.offset(extent) == 0) {
      throw entry.damaged("a record is shorter than it says", Extent.offset(record));
    }
    return extent;
  }

  /** The word with which one extent leads to the next. */
  long link(long extent, long next) {
    return next;
  }

  long next(long extent) {
    return memory.follow(Extent.offset(extent) + NEXT);
  }

  static long room(long extent) {
    return (long) Extent.lines(extent) * Memory.LINE - LINK_BYTES;
  }
}
