package io.perdure.store;

import io.perdure.store.Rows.Row;
import java.util.Collection;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A view whose elements are distinct, and can be looked up without a scan. */
abstract class SetView<K, V, E> extends CollectionView<K, V, E> implements Set<E> {
  SetView(Rows<K, V> rows, boolean wantValues, Function<Row<K, V>, E> element) {
    super(rows, wantValues, element);
  }

  @Override
  public abstract boolean contains(@Nullable Object object);

  @Override
  public abstract boolean remove(@Nullable Object object);

  /** Goes through the smaller of the two, as {@link java.util.AbstractSet} does. */
  @Override
  public final boolean removeAll(Collection<?> others) {
    if (size() <= others.size()) {
      return super.removeAll(others);
    }
    boolean removed = false;
    for (Object other : others) {
      removed |= remove(other);
    }
    return removed;
  }

  @Override
  public final boolean equals(@Nullable Object object) {
    if (object == this) {
      return true;
    }
    if (!(object instanceof Set<?> others) || others.size() != size()) {
      return false;
    }
    boolean arrays = false;
    try {
      for (Object other : others) {
        if (!contains(other)) {
          return false;
        }
        arrays |= Contents.hasArray(other);
      }
      // A set that goes by identity may hold the same contents twice, and so lack one of ours.
      return !arrays || stream().allMatch(Contents.memberOf(others));
    } catch (ClassCastException ofAnotherType) {
      return false;
    }
  }

  @Override
  public final int hashCode() {
    return stream().mapToInt(Contents::hash).sum();
  }
}
