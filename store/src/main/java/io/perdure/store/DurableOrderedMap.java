package io.perdure.store;

import io.perdure.engine.structure.Cursor;
import io.perdure.engine.structure.OrderedMap;
import io.perdure.engine.structure.ResultForm;
import java.util.NoSuchElementException;
import java.util.concurrent.ConcurrentNavigableMap;

/**
 * A {@link DurableLongMap} that is sorted by its signed keys. Each method for one key is atomic.
 */
public final class DurableOrderedMap extends DurableLongMap {
  private final OrderedMap ordered;

  DurableOrderedMap(OrderedMap ordered) {
    super(ordered);
    this.ordered = ordered;
  }

  /**
   * {@return the least key}
   *
   * @throws NoSuchElementException if the map is empty
   */
  public long firstKey() {
    return ceilingKey(Long.MIN_VALUE);
  }

  /**
   * {@return the greatest key}
   *
   * @throws NoSuchElementException if the map is empty
   */
  public long lastKey() {
    return floorKey(Long.MAX_VALUE);
  }

  /**
   * Returns the greatest key at or below this one.
   *
   * @throws NoSuchElementException if there is none
   */
  public long floorKey(long key) {
    return ordered.nearest(key, false, ResultForm.REQUIRED, 0);
  }

  /** Returns the greatest key at or below this one, or {@code fallback} if there is none. */
  public long floorKeyOrDefault(long key, long fallback) {
    return ordered.nearest(key, false, ResultForm.VALUE, fallback);
  }

  /**
   * Returns the least key at or above this one.
   *
   * @throws NoSuchElementException if there is none
   */
  public long ceilingKey(long key) {
    return ordered.nearest(key, true, ResultForm.REQUIRED, 0);
  }

  /** Returns the least key at or above this one, or {@code fallback} if there is none. */
  public long ceilingKeyOrDefault(long key, long fallback) {
    return ordered.nearest(key, true, ResultForm.VALUE, fallback);
  }

  /** Returns a cursor over the keys from {@code first} to {@code last}, both included, rising. */
  public LongCursor range(long first, long last) {
    return new LongCursor(ordered, first, last);
  }

  /** Returns a cursor over the keys from {@code first} down to {@code last}, both included. */
  public LongCursor descendingRange(long first, long last) {
    return new LongCursor(ordered, Cursor.descending(ordered, first, last));
  }

  /** {@return a cursor over all the entries, by falling key} */
  public LongCursor descendingCursor() {
    return descendingRange(Long.MAX_VALUE, Long.MIN_VALUE);
  }

  /**
   * Returns a view like {@link #asMap}, which also has ranges, both directions and the nearest
   * keys. It behaves as a {@link DurableSortedMap} does.
   */
  public ConcurrentNavigableMap<Long, Long> asNavigableMap() {
    return new NavigableView<>(
        new LongMapView(ordered), new SortedRows.OfLongs(ordered), Span.ALL, false);
  }
}
