package io.perdure.tests.support;

import io.perdure.store.Codec;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Stores a number in a byte map, followed by padding whose length and contents depend on it. So
 * records come in many sizes, and one that is torn or reused too early fails to decode. The sample
 * pools hold these bytes: the encoding must not change.
 */
public final class PaddedLongs implements Codec<Long> {
  public static final Codec<Long> KEYS = new PaddedLongs(100, 100);
  public static final Codec<Long> VALUES = new PaddedLongs(200, 9_000);

  private final int usual;
  private final int rare;

  private PaddedLongs(int usual, int rare) {
    this.usual = usual;
    this.rare = rare;
  }

  @Override
  public byte[] encode(Long number) {
    long hash = (number * 0x9e3779b97f4a7c15L) >>> 32;
    byte[] bytes = new byte[Long.BYTES + (int) (hash / 16 % (hash % 16 == 0 ? rare : usual))];
    ByteBuffer.wrap(bytes).putLong(number);
    for (int i = Long.BYTES; i < bytes.length; i++) {
      bytes[i] = (byte) ((hash >>> (i % 24)) + i / 24);
    }
    return bytes;
  }

  @Override
  public Long decode(byte[] bytes) {
    long number = ByteBuffer.wrap(bytes).getLong();
    if (!Arrays.equals(bytes, encode(number))) {
      throw new AssertionError("the " + bytes.length + " bytes of " + number + " are torn");
    }
    return number;
  }
}
