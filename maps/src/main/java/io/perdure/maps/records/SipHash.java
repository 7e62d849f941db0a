package io.perdure.maps.records;

import io.perdure.runtime.format.CatalogEntry;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** SipHash-1-3 (Aumasson and Bernstein): a keyed hash whose collisions cannot be chosen. */
public final class SipHash {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int FINAL_ROUNDS = 3;

  private SipHash() {}

  /**
   * What a hash map sorts a key by. Part of the format. The hash is cut to 44 bits, which is more
   * than any map needs. Keys that share an order then turn up in tests, instead of for the first
   * time in production.
   */
  public static long order(CatalogEntry entry, byte[] key) {
    return hash(key, entry.seed0(), entry.seed1()) & (-1L << 20);
  }

  static long hash(byte[] data, long key0, long key1) {
    long v0 = key0 ^ 0x736f6d6570736575L;
    long v1 = key1 ^ 0x646f72616e646f6dL;
    long v2 = key0 ^ 0x6c7967656e657261L;
    long v3 = key1 ^ 0x7465646279746573L;
    int words = data.length / Long.BYTES + 1;
    for (int round = 0; round < words + FINAL_ROUNDS; round++) {
      long word = round < words ? word(data, round * Long.BYTES) : 0;
      v2 ^= round == words ? 0xff : 0;
      v3 ^= word;
      v0 += v1;
      v2 += v3;
      v1 = Long.rotateLeft(v1, 13) ^ v0;
      v3 = Long.rotateLeft(v3, 16) ^ v2;
      v0 = Long.rotateLeft(v0, 32) + v3;
      v2 += v1;
      v1 = Long.rotateLeft(v1, 17) ^ v2;
      v3 = Long.rotateLeft(v3, 21) ^ v0;
      v2 = Long.rotateLeft(v2, 32);
      v0 ^= word;
    }
    return v0 ^ v1 ^ v2 ^ v3;
  }

  /** The last word holds the bytes that are left, under the length. */
  private static long word(byte[] data, int from) {
    if (from + Long.BYTES <= data.length) {
      return (long) WORDS.get(data, from);
    }
    long word = (long) data.length << 56;
    for (int i = from; i < data.length; i++) {
      word |= (data[i] & 0xffL) << ((i - from) * Byte.SIZE);
    }
    return word;
  }
}
