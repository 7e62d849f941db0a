package io.perdure.kafka;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * How the rows of a window store or session store are keyed. Time is cut into <em>segments</em>, so
 * that what has expired is one range of rows. Numbers have 8 bytes and are big-endian.
 *
 * <pre>
 *   row:      2 * segment       key    time   extra
 *   index:    2 * segment + 1   time   extra  key        with an empty value
 *
 *   kind          time     extra
 *   WINDOWS       start    none
 *   DUPLICATES    start    sequence number
 *   SESSIONS      end      start
 * </pre>
 *
 * The key has no length and no terminator, so the rows of a key may lie among those of a longer
 * one. That is the order of Kafka's record cache, which merges its entries with our scans.
 *
 * @param visibleMs a row can be read while its time is less than this far behind the stream time
 * @param indexed whether each row has an entry in the index, for scans in the order of time
 */
record TimeLayout(
    Kind kind, long retentionMs, long visibleMs, long windowMs, long segmentMs, boolean indexed) {
  enum Kind {
    WINDOWS,
    DUPLICATES,
    SESSIONS
  }

  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  /** The record cache steps through every segment of a range, even from the year 1970. */
  private static final long LEAST_SEGMENT_MS = 60_000;

  static TimeLayout ofWindows(Duration retention, Duration size, boolean duplicates) {
    long retentionMs = millis(retention, "retention");
    long windowMs = millis(size, "window size");
    if (retentionMs < windowMs) {
      throw new IllegalArgumentException(
          "the retention must be at least the window size, %s, and is %s"
              .formatted(size, retention));
    }
    Kind kind = duplicates ? Kind.DUPLICATES : Kind.WINDOWS;
    return new TimeLayout(kind, retentionMs, retentionMs, windowMs, halve(retentionMs), false);
  }

  static TimeLayout ofSessions(Duration retention, boolean emittedOnClose) {
    long retentionMs = millis(retention, "retention");
    return new TimeLayout(
        Kind.SESSIONS, retentionMs, retentionMs, 0, halve(retentionMs), emittedOnClose);
  }

  /**
   * The layout for windows that Kafka fetches, for all keys, as they close. That is the moment at
   * which they expire, so they stay a millisecond longer. Sliding windows get an index. The others
   * are under the record cache, which forbids its order, so they get segments of one window.
   */
  TimeLayout emittedOnClose(boolean sliding) {
    long fine = Math.max(LEAST_SEGMENT_MS, Math.max(windowMs, retentionMs / 1024));
    long visible = Math.max(retentionMs, retentionMs + 1);
    return new TimeLayout(
        kind, retentionMs, visible, windowMs, sliding ? segmentMs : fine, sliding);
  }

  /** All that the bytes of the rows depend on. */
  String describe(String format) {
    String name =
        switch (kind) {
          case WINDOWS -> "windows";
          case DUPLICATES -> "windows with duplicates";
          case SESSIONS -> "sessions";
        };
    return name
        + ", "
        + format
        + ", segments of "
        + segmentMs
        + " ms"
        + (indexed ? ", indexed" : "");
  }

  long segment(long time) {
    return time / segmentMs;
  }

  byte[] row(byte[] key, long time, long extra) {
    byte[] row = prefixed(2 * segment(time), key, suffixBytes());
    LONG.set(row, Long.BYTES + key.length, time);
    if (kind != Kind.WINDOWS) {
      LONG.set(row, row.length - Long.BYTES, extra);
    }
    return row;
  }

  byte[] key(byte[] row) {
    return Arrays.copyOfRange(row, Long.BYTES, row.length - suffixBytes());
  }

  long time(byte[] row) {
    return number(row, row.length - suffixBytes());
  }

  static long extra(byte[] row) {
    return number(row, row.length - Long.BYTES);
  }

  static long number(byte[] bytes, int offset) {
    return (long) LONG.get(bytes, offset);
  }

  /** Whether the key of a row lies between two, where null is no bound. */
  boolean hasKeyIn(byte[] row, byte @Nullable [] first, byte @Nullable [] last) {
    int end = row.length - suffixBytes();
    return (first == null
            || Arrays.compareUnsigned(row, Long.BYTES, end, first, 0, first.length) >= 0)
        && (last == null
            || Arrays.compareUnsigned(row, Long.BYTES, end, last, 0, last.length) <= 0);
  }

  /** What sorts before all of a segment, and after all of the one before. */
  static byte[] start(long segment) {
    return prefixed(2 * segment, new byte[0], 0);
  }

  /** The segment of a row or an index entry. */
  static long segmentOf(byte[] row) {
    return (number(row, 0) ^ Long.MIN_VALUE) >> 1;
  }

  /** A range with at least the rows between two keys and two times of one segment, all included. */
  KeyRange rows(byte @Nullable [] first, byte @Nullable [] last, long from, long to) {
    long prefix = 2 * segment(from);
    byte[] lower =
        first != null && Arrays.equals(first, last)
            ? row(first, from, 0)
            : prefixed(prefix, first == null ? new byte[0] : first, 0);
    if (last == null) {
      return new KeyRange(lower, prefixed(prefix + 1, new byte[0], 0));
    }
    byte[] upper = row(last, to, -1);
    // A key that the last one begins with may have later rows than it has.
    int shared = first == null ? 0 : Arrays.mismatch(first, last);
    for (int length = shared; shared >= 0 && length < last.length; length++) {
      if (Byte.toUnsignedInt(last[length]) <= to >>> 56) {
        byte[] other = row(Arrays.copyOf(last, length), to, -1);
        upper = Arrays.compareUnsigned(other, upper) > 0 ? other : upper;
      }
    }
    return KeyRange.between(lower, upper);
  }

  /** The index entries between two times of one segment, both included. */
  KeyRange indexEntries(long from, long to) {
    byte[] lower = prefixed(2 * segment(from) + 1, new byte[0], Long.BYTES);
    byte[] upper = lower.clone();
    LONG.set(lower, Long.BYTES, from);
    LONG.set(upper, Long.BYTES, to + 1);
    return new KeyRange(lower, upper);
  }

  byte[] indexEntry(byte[] row) {
    return swapped(row, row.length - suffixBytes());
  }

  byte[] rowOf(byte[] indexEntry) {
    return swapped(indexEntry, Long.BYTES + suffixBytes());
  }

  private int suffixBytes() {
    return kind == Kind.WINDOWS ? Long.BYTES : 2 * Long.BYTES;
  }

  /**
   * Flips the last bit of the prefix, and swaps the two parts after it, which meet at an offset.
   */
  private static byte[] swapped(byte[] bytes, int offset) {
    byte[] other = new byte[bytes.length];
    LONG.set(other, 0, number(bytes, 0) ^ 1);
    int second = bytes.length - offset;
    System.arraycopy(bytes, offset, other, Long.BYTES, second);
    System.arraycopy(bytes, Long.BYTES, other, Long.BYTES + second, offset - Long.BYTES);
    return other;
  }

  /** The prefix has its sign flipped, so that a negative one sorts first. */
  private static byte[] prefixed(long prefix, byte[] key, int room) {
    byte[] bytes = new byte[Long.BYTES + key.length + room];
    LONG.set(bytes, 0, prefix ^ Long.MIN_VALUE);
    System.arraycopy(key, 0, bytes, Long.BYTES, key.length);
    return bytes;
  }

  /** As in Kafka's own stores, which therefore drop the same late records. */
  private static long halve(long retentionMs) {
    return Math.max(LEAST_SEGMENT_MS, retentionMs / 2);
  }

  private static long millis(Duration duration, String what) {
    if (duration.isNegative() || duration.compareTo(Duration.ofMillis(Long.MAX_VALUE)) > 0) {
      throw new IllegalArgumentException(
          "the %s must be from 0 to 2^63 - 1 milliseconds, and is %s".formatted(what, duration));
    }
    return duration.toMillis();
  }
}
