package io.perdure.engine.structure;

import io.perdure.spi.Memory;
import java.util.ArrayList;
import java.util.List;

/** Gathers puts into a byte map, and hands them over many at a time. It keeps their arrays. */
public final class ByteBatch {
  private static final int MOST_BYTES = 2 << 20;

  private final ByteMap map;
  private final List<byte[]> keys = new ArrayList<>();
  private final List<byte[]> values = new ArrayList<>();
  private long bytes;

  public ByteBatch(ByteMap map) {
    this.map = map;
  }

  /** Adds a put, or throws if its key or value is too long. */
  public void put(byte[] key, byte[] value) {
    ByteMap.checkLengths(key, value);
    keys.add(key);
    values.add(value);
    bytes += Memory.LINE + key.length + value.length;
    if (bytes >= MOST_BYTES) {
      flush();
    }
  }

  /** Applies the puts that are waiting. */
  public void flush() {
    byte[][] waitingKeys = keys.toArray(byte[][]::new);
    byte[][] waitingValues = values.toArray(byte[][]::new);
    keys.clear();
    values.clear();
    bytes = 0;
    map.putAll(waitingKeys, waitingValues);
  }
}
