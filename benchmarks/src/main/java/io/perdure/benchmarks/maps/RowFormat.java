package io.perdure.benchmarks.maps;

import java.nio.ByteBuffer;
import java.util.concurrent.ThreadLocalRandom;

/** How the numbers that a {@link LongTable} is given become the bytes of its keys and values. */
enum RowFormat {
  /** Eight bytes each, big-endian. */
  LONGS(Long.BYTES, Long.BYTES),

  /**
   * {@link TextKeys} whose first letter names their {@linkplain LongTable#part part}, and values of
   * 100 bytes that begin with the number.
   */
  TEXT(TextKeys.BYTES, 100);

  final int keyBytes;
  final int valueBytes;

  RowFormat(int keyBytes, int valueBytes) {
    this.keyBytes = keyBytes;
    this.valueBytes = valueBytes;
  }

  /** One thread's buffers, which each call overwrites. */
  final class Encoder {
    private final TextKeys texts = new TextKeys();
    private final ByteBuffer key;
    private final ByteBuffer value;

    Encoder(boolean direct) {
      this.key = direct ? ByteBuffer.allocateDirect(keyBytes) : ByteBuffer.allocate(keyBytes);
      this.value = direct ? ByteBuffer.allocateDirect(valueBytes) : ByteBuffer.allocate(valueBytes);
      byte[] filler = new byte[valueBytes];
      ThreadLocalRandom.current().nextBytes(filler);
      value.put(0, filler);
    }

    ByteBuffer key(long number) {
      return RowFormat.this == LONGS
          ? key.clear().putLong(0, number)
          : key.clear().put(0, texts.of(number)).put(0, (byte) ('a' + LongTable.part(number)));
    }

    ByteBuffer value(long number) {
      return value.clear().putLong(0, number);
    }
  }
}
