package io.perdure.store;

import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.ResultForm;
import io.perdure.lists.Search;
import io.perdure.lists.core.SortedList;
import java.util.NoSuchElementException;
import java.util.Set;

/**
 * A sorted, lock-free list of {@code long} keys, each with the value that it was added with. An
 * operation takes time in proportion to the keys before its own, so use a map for more than a few
 * thousand.
 */
public final class DurableLongSet {
  private final SortedList list;
  private final Search search;

  DurableLongSet(SortedList list, Search search) {
    this.list = list;
    this.search = search;
  }

  /** Adds a key with the value 0, and returns false if it was present. */
  public boolean add(long key) {
    return add(key, 0);
  }

  /** Adds a key with a value. If it was present, keeps its value and returns false. */
  public boolean add(long key, long value) {
    return !list.hits(Op.INSERT, key, value);
  }

  /** Removes a key, and returns whether it was present. */
  public boolean remove(long key) {
    return list.hits(Op.REMOVE, key, 0);
  }

  /** Returns whether a key is present. */
  public boolean contains(long key) {
    return list.contains(key, search);
  }

  /**
   * Returns a key's value.
   *
   * @throws NoSuchElementException if it is absent
   */
  public long get(long key) {
    return list.get(key, search, ResultForm.REQUIRED, 0);
  }

  /** Returns a key's value, or {@code fallback} if it is absent. */
  public long getOrDefault(long key, long fallback) {
    return list.get(key, search, ResultForm.VALUE, fallback);
  }

  /** Counts the keys, by walking the list. */
  public long size() {
    return list.size();
  }

  /** {@return a cursor over the keys in rising order} */
  public LongCursor cursor() {
    return new LongCursor(list, Long.MIN_VALUE, Long.MAX_VALUE);
  }

  /** {@return a view that takes no nulls, and iterates as {@link #cursor} does} */
  public Set<Long> asSet() {
    return new LongSetView(this, list);
  }
}
