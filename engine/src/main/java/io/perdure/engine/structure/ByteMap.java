package io.perdure.engine.structure;

import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A map whose keys and values are arrays of bytes. It takes every {@link Op}. */
public abstract class ByteMap extends Structure {
  public static final int MAX_KEY_BYTES = 4 << 10;
  public static final int MAX_VALUE_BYTES = 16 << 20;

  /** Stands for a value that was not asked for. */
  public static final byte[] UNREAD = new byte[0];

  protected ByteMap(Pool pool, CatalogEntry entry) {
    super(pool, entry);
  }

  /** Returns null if the key is absent; else its value, or an empty array if that is not wanted. */
  public abstract byte @Nullable [] get(byte[] key, boolean wantValue);

  /** Applies an update. Returns null if it missed; else as {@link #get}, for the value it found. */
  public abstract byte @Nullable [] update(
      Op op, byte[] key, byte @Nullable [] expected, byte @Nullable [] value, boolean wantValue);

  /**
   * Applies an update that expects no value. Returns null if it missed; else what the decoder made
   * of the value that it found.
   *
   * @param decoder runs under the guard, so it must neither wait nor use the pool. If it throws
   *     {@link IllegalArgumentException} or the heap is full, nothing has changed.
   */
  public abstract <T> @Nullable T exchange(
      Op op, byte[] key, byte @Nullable [] value, Function<byte[], T> decoder);

  /**
   * Copies a key's value into an array if it fits there, and allocates nothing. Returns its length,
   * or -1 if the key is absent.
   */
  public abstract int read(byte[] key, byte[] buffer, int offset);

  /** Covers every entry. */
  public abstract ByteCursor cursor(boolean wantValues);

  /**
   * Puts pairs whose lengths have been checked. A map may share psyncs among them. If it throws,
   * some first part of them is durably in.
   */
  protected abstract void putAll(byte[][] keys, byte[][] values);

  /** Removes every key. A map may share psyncs among them. */
  public abstract void clear();

  /** Copies a map that may be in use to an empty one. */
  public final void copyTo(ByteMap target) {
    ByteBatch batch = new ByteBatch(target);
    for (ByteCursor cursor = cursor(true); cursor.next(); ) {
      batch.put(cursor.key(), cursor.takeValue());
    }
    batch.flush();
  }

  /** Throws unless a key and a value are short enough to be stored. */
  public static void checkLengths(byte[] key, byte[] value) {
    checkLength("key", key, MAX_KEY_BYTES);
    checkLength("value", value, MAX_VALUE_BYTES);
  }

  /** Throws unless a key or a value, as the first argument calls it, has at most so many bytes. */
  public static void checkLength(String what, byte[] bytes, int most) {
    if (bytes.length > most) {
      throw new IllegalArgumentException(
          "a %s takes at most %d bytes, and this one takes %d".formatted(what, most, bytes.length));
    }
  }
}
