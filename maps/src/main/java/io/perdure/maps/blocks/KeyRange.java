package io.perdure.maps.blocks;

import io.perdure.engine.structure.ByteMap;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Some of a map's keys. In a sorted map they are those from {@code from} up to, but not including,
 * {@code to}, which is null if there is no bound. In the other maps they are those whose orders lie
 * from {@code first} to {@code last}, both included.
 */
@SuppressWarnings("ArrayRecordComponent") // They are never compared.
record KeyRange(long first, long last, byte[] from, byte @Nullable [] to) {
  static final KeyRange ALL = ofOrders(Long.MIN_VALUE, Long.MAX_VALUE);

  static KeyRange ofOrders(long first, long last) {
    return new KeyRange(first, last, ByteMap.UNREAD, null);
  }

  static KeyRange ofBytes(byte[] from, byte @Nullable [] to) {
    return new KeyRange(Long.MIN_VALUE, Long.MAX_VALUE, from, to);
  }

  boolean isEmpty() {
    return first > last || (to != null && Arrays.compareUnsigned(from, to) >= 0);
  }
}
