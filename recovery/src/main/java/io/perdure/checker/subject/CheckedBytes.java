package io.perdure.checker.subject;

import io.perdure.checker.model.Contents;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Violation;
import io.perdure.engine.structure.ByteBatch;
import io.perdure.engine.structure.ByteCursor;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.HashedBytes;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.SortedBytes;
import io.perdure.maps.blocks.TxView;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A map of bytes, whose values take one to five lines. */
record CheckedBytes(ByteMap structure, ByteKeys keys) implements CheckedStructure {
  @Override
  public int get(long key) {
    return number(structure.get(keys.bytes(key), true));
  }

  @Override
  public int update(Op op, long key, int expected, int value) {
    return number(
        structure.update(
            op,
            keys.bytes(key),
            op.expects() ? value(expected) : null,
            op.removes() ? null : value(value),
            true));
  }

  @Override
  public int read(TxView view, long key) {
    return number(view.get(structure, keys.bytes(key)));
  }

  @Override
  public void write(TxView view, long key, int value) {
    if (value == 0) {
      view.remove(structure, keys.bytes(key));
    } else {
      view.put(structure, keys.bytes(key), value(value));
    }
  }

  @Override
  public void scan(long first, long last, boolean descending, EntryVisitor visitor) {
    ByteCursor cursor =
        structure instanceof SortedBytes sorted
            ? sorted.cursor(keys.bytes(first), above(last), descending, true)
            : ((HashedBytes) structure).cursor(first, last, true);
    while (cursor.next()) {
      visitor.visit(keys.key(cursor.key()), number(cursor.takeValue()));
    }
  }

  @Override
  public @Nullable Long nearest(long key, boolean above) {
    SortedBytes sorted = (SortedBytes) structure;
    byte[][] found =
        above
            ? sorted.nearest(keys.bytes(key), null, false, false)
            : sorted.nearest(keys.bytes(Long.MIN_VALUE), above(key), true, false);
    return found == null ? null : keys.key(found[0]);
  }

  @Override
  public void updatePair(Op op, long first, long second, int value) {
    ByteBatch batch = new ByteBatch(structure);
    batch.put(keys.bytes(first), value(value));
    batch.put(keys.bytes(second), value(value));
    batch.flush();
  }

  @Override
  public void removeAll(long first, long last) {
    if (structure instanceof SortedBytes sorted) {
      sorted.removeAll(keys.bytes(first), above(last));
    } else {
      structure.clear();
    }
  }

  /** The bound of a range that ends with a key. */
  private byte @Nullable [] above(long key) {
    byte[] bytes = keys.bytes(key);
    return key == Long.MAX_VALUE ? null : Arrays.copyOf(bytes, bytes.length + 1);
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
