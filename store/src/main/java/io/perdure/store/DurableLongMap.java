package io.perdure.store;

import io.perdure.PoolFullException;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.ResultForm;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.concurrent.ConcurrentMap;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;

/**
 * A lock-free map from {@code long} to {@code long}. Every {@code long} is a legal key and value.
 * No method on a single key allocates on the Java heap, except while the store warms up and in an
 * update that runs out of room in a pool that can grow. Where the result must tell an absent key
 * from every value, use {@link #asMap}.
 *
 * <p>An update that needs room and finds none throws {@link PoolFullException}, and changes
 * nothing.
 */
public sealed class DurableLongMap permits DurableOrderedMap {
  final LongMap map;

  DurableLongMap(LongMap map) {
    this.map = map;
  }

  /** Returns whether a key is present. */
  public final boolean containsKey(long key) {
    return map.get(key, ResultForm.HIT, 0) != 0;
  }

  /**
   * Returns a key's value.
   *
   * @throws NoSuchElementException if it is absent
   */
  public final long get(long key) {
    return map.get(key, ResultForm.REQUIRED, 0);
  }

  /** Returns a key's value, or {@code fallback} if it is absent. */
  public final long getOrDefault(long key, long fallback) {
    return map.get(key, ResultForm.VALUE, fallback);
  }

  /** Sets a key's value, and returns whether the key is new. */
  public final boolean put(long key, long value) {
    return !map.hits(Op.PUT, key, value);
  }

  /** Sets a key's value, and returns the one before, or {@code fallback} if the key is new. */
  public final long getAndPut(long key, long value, long fallback) {
    return map.update(Op.PUT, key, 0, value, ResultForm.VALUE, fallback);
  }

  /** Adds a key unless it is present, and returns whether it did. */
  public final boolean putIfAbsent(long key, long value) {
    return !map.hits(Op.INSERT, key, value);
  }

  /** Sets the value of a key that is present, and returns whether it did. */
  public final boolean replace(long key, long value) {
    return map.hits(Op.REPLACE, key, value);
  }

  /** Sets the value of a key that has the expected one, and returns whether it did. */
  public final boolean replace(long key, long expected, long value) {
    return map.update(Op.REPLACE_IF, key, expected, value, ResultForm.HIT, 0) != 0;
  }

  /** Removes a key, and returns whether it was present. */
  public final boolean remove(long key) {
    return map.hits(Op.REMOVE, key, 0);
  }

  /** Removes a key that has the expected value, and returns whether it did. */
  public final boolean remove(long key, long expected) {
    return map.update(Op.REMOVE_IF, key, expected, 0, ResultForm.HIT, 0) != 0;
  }

  /**
   * Atomically sets a key's value to a function of its value, or of {@code initial} if it is
   * absent, and returns the new value. The function may be called more than once; if it throws,
   * nothing changes.
   */
  public final long compute(long key, long initial, LongUnaryOperator function) {
    Objects.requireNonNull(function, "function");
    while (true) {
      long old = getOrDefault(key, initial);
      long value = function.applyAsLong(old);
      if ((old == initial && putIfAbsent(key, value)) || replace(key, old, value)) {
        return value;
      }
    }
  }

  /**
   * Atomically adds a key with a value or, if it is present, sets it to a function of its value and
   * this one; returns the new value. The function may be called more than once; if it throws,
   * nothing changes.
   */
  public final long merge(long key, long value, LongBinaryOperator function) {
    Objects.requireNonNull(function, "function");
    while (true) {
      long old = getOrDefault(key, Long.MIN_VALUE);
      if (old == Long.MIN_VALUE) {
        if (putIfAbsent(key, value)) {
          return value;
        }
        // The function must see only values that the key has had, and this one may be a fallback.
        if (getOrDefault(key, 0) != old) {
          continue;
        }
      }
      long merged = function.applyAsLong(old, value);
      if (replace(key, old, merged)) {
        return merged;
      }
    }
  }

  /**
   * Puts pairs in order, with a few psyncs for many, and returns how many keys were new. Each put
   * is atomic and all are durable on return, but a crash before that may keep any of them. If the
   * pool fills, the pairs before that point stay, and beside other updates some later ones may.
   */
  public final int putAll(long[] keys, long[] values) {
    return map.updateAll(Op.PUT, keys, values, commonLength(keys, values));
  }

  /** As {@link #putAll}, but a key that is present keeps its value. */
  public final int putAllIfAbsent(long[] keys, long[] values) {
    return map.updateAll(Op.INSERT, keys, values, commonLength(keys, values));
  }

  /** Returns the number of keys without reading them. It is exact when no update is running. */
  public final long size() {
    return map.size();
  }

  /**
   * {@return a cursor over the entries: by rising key in an ordered map, else in no useful order}
   */
  public final LongCursor cursor() {
    return new LongCursor(map, Long.MIN_VALUE, Long.MAX_VALUE);
  }

  /**
   * Returns a view that takes no nulls, and iterates as {@link #cursor} does. Its {@code compute}
   * and {@code merge} are atomic, and may call their function more than once.
   */
  public final ConcurrentMap<Long, Long> asMap() {
    return new LongMapView(map);
  }

  private static int commonLength(long[] keys, long[] values) {
    if (keys.length != values.length) {
      throw new IllegalArgumentException(
          keys.length + " keys came with " + values.length + " values");
    }
    return keys.length;
  }
}
