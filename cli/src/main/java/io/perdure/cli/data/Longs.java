package io.perdure.cli.data;

import io.perdure.store.DurableLongMap;
import io.perdure.store.DurableLongSet;
import io.perdure.store.LongCursor;

/** A list or a map of whole numbers, with what the two have in common. */
sealed interface Longs extends Entries {
  /** Adds a key unless it is present, and returns whether it did. */
  boolean insert(long key, long value);

  boolean remove(long key);

  boolean contains(long key);

  /** The value of a key that is present. */
  long get(long key);

  LongCursor cursor();

  /** A list. */
  record OfList(DurableLongSet list) implements Longs {
    @Override
    public boolean insert(long key, long value) {
      return list.add(key, value);
    }

    @Override
    public boolean remove(long key) {
      return list.remove(key);
    }

    @Override
    public boolean contains(long key) {
      return list.contains(key);
    }

    @Override
    public long get(long key) {
      return list.get(key);
    }

    @Override
    public LongCursor cursor() {
      return list.cursor();
    }
  }

  /** A hash map or an ordered map. */
  record OfMap(DurableLongMap map) implements Longs {
    @Override
    public boolean insert(long key, long value) {
      return map.putIfAbsent(key, value);
    }

    @Override
    public boolean remove(long key) {
      return map.remove(key);
    }

    @Override
    public boolean contains(long key) {
      return map.containsKey(key);
    }

    @Override
    public long get(long key) {
      return map.get(key);
    }

    @Override
    public LongCursor cursor() {
      return map.cursor();
    }
  }
}
