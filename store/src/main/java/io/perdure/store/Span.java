package io.perdure.store;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The encoded keys from {@code from} up to, but not including, {@code to}, which is null if there
 * is no bound. The least key above another is that one with a zero byte after it, so every range of
 * a navigable map has this form.
 */
@SuppressWarnings("ArrayRecordComponent") // They are never compared.
record Span(byte[] from, byte @Nullable [] to) {
  static final Span ALL = new Span(new byte[0], null);

  static Span above(byte[] key, boolean inclusive) {
    return new Span(inclusive ? key.clone() : after(key), null);
  }

  static Span below(byte[] key, boolean inclusive) {
    return new Span(ALL.from, inclusive ? after(key) : key.clone());
  }

  /** The keys that begin with some bytes. */
  static Span startingWith(byte[] prefix) {
    for (int last = prefix.length - 1; last >= 0; last--) {
      if (prefix[last] != -1) {
        byte[] to = Arrays.copyOf(prefix, last + 1);
        to[last]++;
        return new Span(prefix.clone(), to);
      }
    }
    return above(prefix, true);
  }

  boolean isAll() {
    return from.length == 0 && to == null;
  }

  boolean contains(byte[] key) {
    return Arrays.compareUnsigned(key, from) >= 0
        && (to == null || Arrays.compareUnsigned(key, to) < 0);
  }

  /** Whether a key lies in it, or is one that an end of it excludes. */
  boolean touches(byte[] key) {
    return Arrays.compareUnsigned(after(key), from) >= 0
        && (to == null || Arrays.compareUnsigned(key, to) <= 0);
  }

  /** The keys that are in both. */
  Span and(Span other) {
    byte[] end =
        to == null || (other.to != null && Arrays.compareUnsigned(other.to, to) < 0)
            ? other.to
            : to;
    return new Span(Arrays.compareUnsigned(from, other.from) >= 0 ? from : other.from, end);
  }

  private static byte[] after(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }
}
