package io.perdure.kafka;

import java.util.Arrays;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/** The keys from {@code from} up to, but not including, {@code to}, which is null for no bound. */
@SuppressWarnings("ArrayRecordComponent") // Ranges are never compared.
record KeyRange(byte[] from, byte @Nullable [] to) {
  /** Both bounds are included, and a null one is open. */
  static KeyRange between(byte @Nullable [] first, byte @Nullable [] last) {
    return new KeyRange(
        first == null ? new byte[0] : first,
        last == null ? null : Arrays.copyOf(last, last.length + 1));
  }

  static KeyRange startingWith(byte[] prefix) {
    int length = prefix.length;
    while (length > 0 && prefix[length - 1] == -1) {
      length--;
    }
    if (length == 0) {
      return new KeyRange(prefix, null);
    }
    byte[] to = Arrays.copyOf(prefix, length);
    to[length - 1]++;
    return new KeyRange(prefix, to);
  }

  <V> NavigableMap<byte[], V> of(NavigableMap<byte[], V> map, boolean descending) {
    NavigableMap<byte[], V> part =
        to == null ? map.tailMap(from, true) : map.subMap(from, true, to, false);
    return descending ? part.descendingMap() : part;
  }
}
