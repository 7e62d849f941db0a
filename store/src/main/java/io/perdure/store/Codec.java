package io.perdure.store;

/**
 * Turns keys or values into bytes and back. Equal keys must give equal bytes, in every run of every
 * program that opens the pool. It is called outside any operation, so an exception from it changes
 * nothing that was not already complete.
 *
 * @param <T> the type of the keys or values
 */
public interface Codec<T> {
  /** Returns the bytes of an object. They are copied, and not kept. */
  byte[] encode(T object);

  /** Returns the object for some bytes. The array is new, and the codec may keep it. */
  T decode(byte[] bytes);

  /** {@return the codec that stores arrays as they are} */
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
}
