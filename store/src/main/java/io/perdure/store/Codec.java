package io.perdure.store;

/**
 * Turns keys or values into bytes and back. Equal keys must give equal bytes, in every run of every
 * program that opens the pool. It is called outside any operation, and an update of one key that
 * throws because of it has changed nothing. To be rid of a value that it cannot decode, use {@code
 * putAll} or {@code keySet().remove}, which do not read the old value.
 *
 * @param <T> the type of the keys or values
 */
public interface Codec<T> {
  /** Returns the bytes of an object. They are copied, and not kept. */
  byte[] encode(T object);

  /** Returns the object for some bytes. The array is new, and the codec may keep it. */
  T decode(byte[] bytes);

  /**
   * Returns the codec that stores arrays as they are. A map, its views and its entries compare and
   * hash them by their contents.
   */
  static Codec<byte[]> bytes() {
    return Codecs.BYTES;
  }

  /**
   * Returns the codec that stores strings in UTF-8. It throws {@link IllegalArgumentException} for
   * an unpaired surrogate, and for bytes that are not UTF-8.
   */
  static Codec<String> string() {
    return Codecs.STRING;
  }

  /**
   * Returns the codec that stores a {@code long} in eight bytes, so that a {@linkplain
   * Store#sortedMap sorted map} has the keys in numeric order. It throws {@link
   * IllegalArgumentException} for any other number of bytes.
   */
  static Codec<Long> longs() {
    return Codecs.LONGS;
  }
}
