package io.perdure.checker.subject;

import io.perdure.checker.model.Contents;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Violation;
import io.perdure.engine.structure.ByteCursor;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.HashedBytes;
import io.perdure.engine.structure.Op;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A byte map. Its records take one to five lines, and keys 1 and 2 have the same hash. */
record CheckedBytes(ByteMap structure) implements CheckedStructure {
  /**
   * Two keys whose bytes collide under {@code SimulatedMedium.SEEDS}, found by a birthday search.
   */
  static final List<Long> TWINS = List.of(614_588L, 890_452L);

  static byte[] bytes(long key) {
    long stored = key == 1 || key == 2 ? TWINS.get((int) key - 1) : key;
    return ByteBuffer.allocate(Long.BYTES).putLong(stored).array();
  }

  @Override
  public int get(long key) {
    return number(structure.get(bytes(key), true));
  }

  @Override
  public int update(Op op, long key, int expected, int value) {
    return number(
        structure.update(
            op,
            bytes(key),
            op.expects() ? value(expected) : null,
            op.removes() ? null : value(value),
            true));
  }

  @Override
  public void scan(long first, long last, EntryVisitor visitor) {
    for (ByteCursor cursor = ((HashedBytes) structure).cursor(first, last, true); cursor.next(); ) {
      long stored = ByteBuffer.wrap(cursor.key()).getLong();
      long key = TWINS.contains(stored) ? TWINS.indexOf(stored) + 1 : stored;
      visitor.visit(key, number(cursor.takeValue()));
    }
  }

  private static byte[] value(int number) {
    byte[] value =
        new byte[number % 16 == 8 ? 250 : number % 8 == 4 ? 110 : number % 4 == 2 ? 50 : 5];
    Arrays.fill(value, (byte) number);
    return value;
  }

  private static int number(byte @Nullable [] value) {
    if (value == null) {
      return 0;
    }
    if (value.length == 0 || value[0] == 0 || !Arrays.equals(value, value(value[0] & 0xff))) {
      throw new Violation(Oracle.LINEARIZABILITY, "a value is torn: " + Arrays.toString(value));
    }
    return Contents.checked(value[0] & 0xff);
  }
}
