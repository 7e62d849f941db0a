package io.perdure.tests.support;

import com.google.common.collect.AbstractIterator;
import io.perdure.store.DurableLongMap;
import io.perdure.store.DurableLongSet;
import io.perdure.store.LongCursor;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentMap;

/** What lists and maps have in common, so that one test can drive them all. */
public interface Table {
  /** Adds a key unless it is present, and returns whether it did. */
  boolean add(long key, long value);

  boolean remove(long key);

  long getOrDefault(long key, long fallback);

  boolean contains(long key);

  long size();

  Iterator<Map.Entry<Long, Long>> iterator();

  /** The view of a map. A list has none. */
  default ConcurrentMap<Long, Long> asMap() {
    throw new UnsupportedOperationException("a list is no map");
  }

  /** Reads every entry, and fails if a key comes twice. */
  default NavigableMap<Long, Long> contents() {
    return collect(iterator());
  }

  /** Reads what is left of a cursor, and fails if a key comes twice. */
  static NavigableMap<Long, Long> collect(Iterator<Map.Entry<Long, Long>> entries) {
    NavigableMap<Long, Long> contents = new TreeMap<>();
    entries.forEachRemaining(
        entry -> {
          if (contents.put(entry.getKey(), entry.getValue()) != null) {
            throw new AssertionError("iteration gave the key " + entry.getKey() + " twice");
          }
        });
    return contents;
  }

  static Iterator<Map.Entry<Long, Long>> entries(LongCursor cursor) {
    return new AbstractIterator<>() {
      @Override
      protected Map.Entry<Long, Long> computeNext() {
        return cursor.next() ? Map.entry(cursor.key(), cursor.value()) : endOfData();
      }
    };
  }

  static Table of(DurableLongSet list) {
    return new Table() {
      @Override
      public boolean add(long key, long value) {
        return list.add(key, value);
      }

      @Override
      public boolean remove(long key) {
        return list.remove(key);
      }

      @Override
      public long getOrDefault(long key, long fallback) {
        return list.getOrDefault(key, fallback);
      }

      @Override
      public boolean contains(long key) {
        return list.contains(key);
      }

      @Override
      public long size() {
        return list.size();
      }

      @Override
      public Iterator<Map.Entry<Long, Long>> iterator() {
        return entries(list.cursor());
      }
    };
  }

  static Table of(DurableLongMap map) {
    return new Table() {
      @Override
      public boolean add(long key, long value) {
        return map.putIfAbsent(key, value);
      }

      @Override
      public boolean remove(long key) {
        return map.remove(key);
      }

      @Override
      public long getOrDefault(long key, long fallback) {
        return map.getOrDefault(key, fallback);
      }

      @Override
      public boolean contains(long key) {
        return map.containsKey(key);
      }

      @Override
      public long size() {
        return map.size();
      }

      @Override
      public Iterator<Map.Entry<Long, Long>> iterator() {
        return entries(map.cursor());
      }

      @Override
      public ConcurrentMap<Long, Long> asMap() {
        return map.asMap();
      }
    };
  }

  static Table of(ConcurrentMap<Long, Long> map) {
    return new Table() {
      @Override
      public boolean add(long key, long value) {
        return map.putIfAbsent(key, value) == null;
      }

      @Override
      public boolean remove(long key) {
        return map.remove(key) != null;
      }

      @Override
      public long getOrDefault(long key, long fallback) {
        return map.getOrDefault(key, fallback);
      }

      @Override
      public boolean contains(long key) {
        return map.containsKey(key);
      }

      @Override
      public long size() {
        return map.size();
      }

      @Override
      public Iterator<Map.Entry<Long, Long>> iterator() {
        return map.entrySet().iterator();
      }

      @Override
      public ConcurrentMap<Long, Long> asMap() {
        return map;
      }
    };
  }
}
