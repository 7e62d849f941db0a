package io.perdure.checker.subject;

import java.nio.ByteBuffer;
import java.util.List;

/** The keys of a hash map of bytes. Keys 1 and 2 have the same hash. */
final class HashedKeys implements ByteKeys {
  /**
   * Two keys whose bytes collide under {@code SimulatedMedium.SEEDS}, found by a birthday search.
   */
  private static final List<Long> TWINS = List.of(614_588L, 890_452L);

  @Override
  public byte[] bytes(long key) {
    long stored = key == 1 || key == 2 ? TWINS.get((int) key - 1) : key;
    return ByteBuffer.allocate(Long.BYTES).putLong(stored).array();
  }

  @Override
  public long key(byte[] bytes) {
    long stored = ByteBuffer.wrap(bytes).getLong();
    return TWINS.contains(stored) ? TWINS.indexOf(stored) + 1 : stored;
  }
}
