package io.perdure.store;

import io.perdure.store.Rows.Row;
import java.util.AbstractCollection;
import java.util.Collection;
import java.util.Iterator;
import java.util.Objects;
import java.util.Spliterator;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A collection with an element for each row of a structure. It compares by {@link Contents}. */
abstract class CollectionView<K, V, E> extends AbstractCollection<E> {
  private final Rows<K, V> rows;
  private final boolean wantValues;
  private final Function<Row<K, V>, E> element;

  CollectionView(Rows<K, V> rows, boolean wantValues, Function<Row<K, V>, E> element) {
    this.rows = rows;
    this.wantValues = wantValues;
    this.element = element;
  }

  @Override
  public final int size() {
    return Math.clamp(rows.size(), 0, Integer.MAX_VALUE);
  }

  @Override
  public boolean isEmpty() {
    return rows.isEmpty();
  }

  @Override
  public final Iterator<E> iterator() {
    return iterator(Long.MIN_VALUE, Long.MAX_VALUE);
  }

  /** Goes through a range of orders. */
  final Iterator<E> iterator(long first, long last) {
    return new ViewIterator<>(rows.structure(), rows.scan(first, last, wantValues), element);
  }

  @Override
  public final Spliterator<E> spliterator() {
    int ordered = rows.structure().isSorted() ? Spliterator.ORDERED : 0;
    int distinct = this instanceof SetView ? Spliterator.DISTINCT : 0;
    return new ViewSpliterator<>(this, rows, ordered | distinct);
  }

  @Override
  public boolean contains(@Nullable Object object) {
    return stream().anyMatch(candidate -> Contents.equal(candidate, object));
  }

  @Override
  public boolean remove(@Nullable Object object) {
    for (Iterator<E> elements = iterator(); elements.hasNext(); ) {
      if (Contents.equal(object, elements.next())) {
        elements.remove();
        return true;
      }
    }
    return false;
  }

  // The inherited removeIf serves these two, since it removes a key whatever its bytes are.

  @Override
  public boolean removeAll(Collection<?> others) {
    return super.removeIf(Contents.memberOf(others));
  }

  @Override
  public final boolean retainAll(Collection<?> others) {
    return super.removeIf(Contents.memberOf(others).negate());
  }

  @Override
  public final void clear() {
    rows.clear();
  }

  /** As {@link #removeIf}, but it spares a key whose value has changed since the filter saw it. */
  final boolean removeUnchanged(Predicate<? super E> filter, Function<E, V> value) {
    Objects.requireNonNull(filter);
    boolean removed = false;
    Iterator<Row<K, V>> all =
        new ViewIterator<>(
            rows.structure(), rows.scan(Long.MIN_VALUE, Long.MAX_VALUE, true), row -> row);
    while (all.hasNext()) {
      Row<K, V> row = all.next();
      E seen = element.apply(row);
      removed |= filter.test(seen) && row.remove(value.apply(seen));
    }
    return removed;
  }
}
