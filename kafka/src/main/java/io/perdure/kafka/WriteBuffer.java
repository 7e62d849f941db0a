package io.perdure.kafka;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The writes that a store holds back until it commits. It is safe for any threads. A commit
 * replaces it and never empties it, so that a scan which is under way misses nothing.
 */
final class WriteBuffer {
  /** What the heap takes for a write, beside its key and value. */
  private static final long OVERHEAD = 128;

  /** Well within the keys and the bytes that a transaction may have. */
  private static final long PART_BYTES = 128 << 20;

  /** The last write of a key. */
  static final class Write {
    final byte[] key;

    /** Null for a removal. */
    volatile byte @Nullable [] value;

    Write(byte[] key, byte @Nullable [] value) {
      this.key = key;
      this.value = value;
    }

    long bytes() {
      byte[] present = value;
      return OVERHEAD + key.length + (present == null ? 0 : present.length);
    }
  }

  private final Map<Bytes, Write> byKey;
  private final List<Write> writes = new ArrayList<>();

  /** Only scans need the order, so they pay for it: it has the first {@link #sortedCount}. */
  private final NavigableMap<byte[], Write> sorted =
      new ConcurrentSkipListMap<>(Arrays::compareUnsigned);

  private int sortedCount;
  private long bytes;
  private long balance;

  WriteBuffer() {
    this(0);
  }

  private WriteBuffer(int keys) {
    byKey = new ConcurrentHashMap<>(keys);
  }

  /** Returns an empty buffer that is ready for as many keys as this one has. */
  synchronized WriteBuffer successor() {
    return new WriteBuffer(writes.size());
  }

  synchronized void put(byte[] key, byte @Nullable [] value) {
    Write write = new Write(key.clone(), value == null ? null : value.clone());
    Write earlier = byKey.putIfAbsent(Bytes.wrap(write.key), write);
    count(write, 1);
    if (earlier == null) {
      writes.add(write);
    } else {
      count(earlier, -1);
      earlier.value = write.value;
    }
  }

  @Nullable Write get(byte[] key) {
    return byKey.get(Bytes.wrap(key));
  }

  synchronized long bytes() {
    return bytes;
  }

  /** How many more of the writes are puts than removals. */
  synchronized long balance() {
    return balance;
  }

  synchronized Iterator<Write> scan(KeyRange range, boolean descending) {
    while (sortedCount < writes.size()) {
      Write write = writes.get(sortedCount++);
      sorted.put(write.key, write);
    }
    return range.of(sorted, descending).values().iterator();
  }

  /** Divides the writes among as few transactions as can hold them, and at least one. */
  synchronized List<List<Write>> parts() {
    List<List<Write>> parts = new ArrayList<>();
    int first = 0;
    long size = 0;
    for (int index = 0; bytes > PART_BYTES && index < writes.size(); index++) {
      size += writes.get(index).bytes();
      if (size > PART_BYTES) {
        parts.add(writes.subList(first, index));
        first = index;
        size = writes.get(index).bytes();
      }
    }
    parts.add(writes.subList(first, writes.size()));
    return parts;
  }

  private void count(Write write, int sign) {
    bytes += sign * write.bytes();
    balance += write.value == null ? -sign : sign;
  }
}
