package io.perdure.store;

import io.perdure.store.Rows.Row;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.NoSuchElementException;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A span of a sorted map in one direction, with the methods that go by the order of its keys. */
class NavigableView<K, V> extends RangeView<K, V> implements ConcurrentNavigableMap<K, V> {
  private final boolean descending;

  NavigableView(MapView<K, V> whole, SortedRows<K, V> sorted, Span span, boolean descending) {
    super(whole, sorted, span, descending);
    this.descending = descending;
  }

  @Override
  public final @Nullable Comparator<? super K> comparator() {
    if (Codecs.LONGS.equals(sorted.keys())) {
      return descending ? Collections.reverseOrder() : null;
    }
    // The first array is copied, since a codec may use its own again.
    Comparator<K> rising =
        (one, other) -> Arrays.compareUnsigned(encode(one).clone(), encode(other));
    return descending ? rising.reversed() : rising;
  }

  @Override
  public final K firstKey() {
    return required(keyAt(Span.ALL, true));
  }

  @Override
  public final K lastKey() {
    return required(keyAt(Span.ALL, false));
  }

  @Override
  public final @Nullable K ceilingKey(K key) {
    return keyAt(after(key, true), true);
  }

  @Override
  public final @Nullable K higherKey(K key) {
    return keyAt(after(key, false), true);
  }

  @Override
  public final @Nullable K floorKey(K key) {
    return keyAt(before(key, true), false);
  }

  @Override
  public final @Nullable K lowerKey(K key) {
    return keyAt(before(key, false), false);
  }

  @Override
  public final @Nullable Entry<K, V> firstEntry() {
    return entryAt(Span.ALL, true);
  }

  @Override
  public final @Nullable Entry<K, V> lastEntry() {
    return entryAt(Span.ALL, false);
  }

  @Override
  public final @Nullable Entry<K, V> ceilingEntry(K key) {
    return entryAt(after(key, true), true);
  }

  @Override
  public final @Nullable Entry<K, V> higherEntry(K key) {
    return entryAt(after(key, false), true);
  }

  @Override
  public final @Nullable Entry<K, V> floorEntry(K key) {
    return entryAt(before(key, true), false);
  }

  @Override
  public final @Nullable Entry<K, V> lowerEntry(K key) {
    return entryAt(before(key, false), false);
  }

  @Override
  public final @Nullable Entry<K, V> pollFirstEntry() {
    return poll(true, true, Snapshot::new);
  }

  @Override
  public final @Nullable Entry<K, V> pollLastEntry() {
    return poll(false, true, Snapshot::new);
  }

  @Override
  public final NavigableView<K, V> subMap(
      K from, boolean fromInclusive, K to, boolean toInclusive) {
    int result = Arrays.compareUnsigned(encode(from).clone(), encode(to));
    if (descending ? result < 0 : result > 0) {
      throw new IllegalArgumentException("the range ends before it begins");
    }
    return narrowed(bound(from, fromInclusive, true).and(bound(to, toInclusive, false)));
  }

  @Override
  public final NavigableView<K, V> headMap(K to, boolean inclusive) {
    return narrowed(bound(to, inclusive, false));
  }

  @Override
  public final NavigableView<K, V> tailMap(K from, boolean inclusive) {
    return narrowed(bound(from, inclusive, true));
  }

  @Override
  public final NavigableView<K, V> subMap(K from, K to) {
    return subMap(from, true, to, false);
  }

  @Override
  public final NavigableView<K, V> headMap(K to) {
    return headMap(to, false);
  }

  @Override
  public final NavigableView<K, V> tailMap(K from) {
    return tailMap(from, true);
  }

  @Override
  public final NavigableView<K, V> descendingMap() {
    return new NavigableView<>(whole, sorted, span, !descending);
  }

  @Override
  public final NavigableSet<K> keySet() {
    return new NavigableKeys<>(this);
  }

  @Override
  public final NavigableSet<K> navigableKeySet() {
    return keySet();
  }

  @Override
  public final NavigableSet<K> descendingKeySet() {
    return descendingMap().keySet();
  }

  final NavigableView<K, V> narrowed(Span part) {
    return new NavigableView<>(whole, sorted, span.and(part), descending);
  }

  /**
   * Removes the first row or the last, once it has been decoded. A value that is read must not have
   * changed.
   */
  final <T> @Nullable T poll(boolean first, boolean wantValue, Function<Row<K, V>, T> decoder) {
    while (true) {
      Row<K, V> row = rowAt(Span.ALL, first, wantValue);
      if (row == null) {
        return null;
      }
      BooleanSupplier remover = row.remover(wantValue);
      T decoded = decoder.apply(row);
      if (remover.getAsBoolean()) {
        return decoded;
      }
    }
  }

  /** The keys that come after one, in this view's direction. */
  private Span after(K key, boolean inclusive) {
    return descending ? Span.below(encode(key), inclusive) : Span.above(encode(key), inclusive);
  }

  private Span before(K key, boolean inclusive) {
    return descending ? Span.above(encode(key), inclusive) : Span.below(encode(key), inclusive);
  }

  /**
   * The keys on the inner side of a new bound. As in the JDK, one that is excluded may lie at an
   * end of this view.
   */
  private Span bound(K key, boolean inclusive, boolean start) {
    byte[] bytes = encode(key);
    if (inclusive ? !span.contains(bytes) : !span.touches(bytes)) {
      throw new IllegalArgumentException("the key lies outside the range of this view");
    }
    return start ? after(key, inclusive) : before(key, inclusive);
  }

  private @Nullable Row<K, V> rowAt(Span part, boolean first, boolean wantValue) {
    return sorted.nearest(span.and(part), first == descending, wantValue);
  }

  private @Nullable K keyAt(Span part, boolean first) {
    Row<K, V> row = rowAt(part, first, false);
    return row == null ? null : row.key();
  }

  private @Nullable Entry<K, V> entryAt(Span part, boolean first) {
    Row<K, V> row = rowAt(part, first, true);
    return row == null ? null : new Snapshot<>(row);
  }

  private static <K> K required(@Nullable K key) {
    if (key == null) {
      throw new NoSuchElementException("the map is empty");
    }
    return key;
  }

  /** An entry that cannot be changed, and that compares by {@link Contents}. */
  private static final class Snapshot<K, V> extends SimpleImmutableEntry<K, V> {
    private static final long serialVersionUID = 1L;

    Snapshot(Row<K, V> row) {
      super(row.key(), row.takeValue());
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Entry && Contents.equal(this, other);
    }

    @Override
    public int hashCode() {
      return Contents.hash(this);
    }
  }
}
