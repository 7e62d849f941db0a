package io.perdure.maps.records;

import io.perdure.DamagedPoolException;
import io.perdure.engine.structure.Op;
import io.perdure.runtime.Guard;
import io.perdure.runtime.NoRoom;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * One try at an update of a byte map, under one guard. One that stores a value persists a new
 * record and then the map's entry, which makes two psyncs. The old record is retired only after
 * that, so no state of the entry on the medium refers to reused bytes.
 *
 * <p>It reads the old value before it replaces it, so an update whose answer cannot be made misses,
 * and its caller learns why once the guard is left.
 */
final class RecordUpdate<T> implements Probe {
  private final RecordMap map;
  private final Records records;
  private final byte[] key;
  private final byte @Nullable [] expected;
  private final LongFunction<T> reader;

  // Under one guard, a record that has matched stays as it is.
  private long withKey = -1;
  private long accepted = -1;

  private @Nullable T answer;
  private @Nullable Throwable failure;

  /** The reader makes the answer from the record that the update hits. */
  RecordUpdate(RecordMap map, byte[] key, byte @Nullable [] expected, LongFunction<T> reader) {
    this.map = map;
    this.records = map.records();
    this.key = key;
    this.expected = expected;
    this.reader = reader;
  }

  RecordUpdate<T> apply(Guard guard, Op op, long order, byte @Nullable [] value) {
    if (value != null && op != Op.PUT) {
      // An update that is going to change nothing should neither write a record nor need room.
      boolean hit = map.findEntry(guard, order, key, this) && accepts(guard.value);
      if (hit == (op == Op.INSERT) || failure != null) {
        return this;
      }
    }
    long record = 0;
    if (value != null) {
      record = records.write(guard, key, value);
      guard.order();
    }
    boolean hit;
    try {
      hit = map.updateEntry(guard, op, order, key, record, this);
    } catch (NoRoom e) {
      if (record != 0) {
        records.forEachExtent(record, guard.lines::discard);
      }
      throw e;
    }
    boolean changed = hit ? op != Op.INSERT : op.adds() && failure == null;
    if (hit && changed) {
      records.forEachExtent(guard.value, guard.lines::retire);
    } else if (!changed && record != 0) {
      records.forEachExtent(record, guard.lines::discard);
    }
    guard.countAs(op.activity(hit));
    answer = hit ? answer : null;
    return this;
  }

  /** What the reader made of the value that was hit, or null after a miss. */
  @Nullable T answer() {
    return switch (failure) {
      case null -> answer;
      case Error e -> throw e;
      default -> throw (RuntimeException) failure;
    };
  }

  @Override
  public boolean hasKey(long record) {
    if (record != withKey && !records.hasKey(record, key)) {
      return false;
    }
    withKey = record;
    return true;
  }

  @Override
  public boolean accepts(long record) {
    if (record == accepted) {
      return true;
    }
    try {
      if (expected != null && !records.hasValue(record, expected)) {
        return false;
      }
      answer = reader.apply(record);
    } catch (IllegalArgumentException | DamagedPoolException | OutOfMemoryError e) {
      failure = e;
      return false;
    }
    accepted = record;
    return true;
  }

  @Override
  public void replacing(Guard guard, long record) {
    records.removing(map.pool(), guard, record);
  }
}
