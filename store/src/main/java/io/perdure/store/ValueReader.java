package io.perdure.store;

import io.perdure.engine.structure.ByteMap;
import java.util.Objects;

/**
 * Reads the values of a map of bytes into the caller's array, and allocates nothing on the Java
 * heap. Keys and values are the bytes that the map's codecs give. It is safe for any number of
 * threads.
 */
public final class ValueReader {
  private final ByteMap map;

  ValueReader(ByteMap map) {
    this.map = map;
  }

  /**
   * Copies a key's value into {@code buffer}, from {@code offset} on, if it fits there. If it does
   * not, the buffer stays as it is, and the result says how much room is needed.
   *
   * @return the length of the value, or -1 if the key is absent
   * @throws IndexOutOfBoundsException if the offset is negative or beyond the end of the buffer
   */
  public int read(byte[] key, byte[] buffer, int offset) {
    Objects.checkFromToIndex(offset, buffer.length, buffer.length);
    return map.read(Objects.requireNonNull(key, "key"), buffer, offset);
  }
}
