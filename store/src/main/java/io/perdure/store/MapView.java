package io.perdure.store;

import io.perdure.maps.blocks.TxView;
import io.perdure.store.Rows.Row;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The views and bulk methods of a map, given its atomic operations and its rows. */
abstract class MapView<K, V> extends AbstractMap<K, V> implements ConcurrentMap<K, V> {
  private final Rows<K, V> rows;

  /** Always the same object, since a collection that is no set is equal only to itself. */
  private final Collection<V> values;

  MapView(Rows<K, V> rows) {
    this.rows = rows;
    this.values =
        new CollectionView<K, V, V>(rows, true, Row::takeValue) {
          @Override
          public boolean removeIf(Predicate<? super V> filter) {
            return removeUnchanged(filter, value -> value);
          }
        };
  }

  /** Sets a key's value without reading the old one. */
  abstract void store(K key, V value);

  /** Removes a key without reading its value. */
  abstract boolean removeKey(@Nullable Object key);

  // The operations of a Transaction, whose arguments are not null.

  abstract @Nullable V getIn(TxView view, K key);

  abstract boolean containsKeyIn(TxView view, K key);

  abstract void putIn(TxView view, K key, V value);

  abstract void removeIn(TxView view, K key);

  @Override
  public final int size() {
    return Math.clamp(rows.size(), 0, Integer.MAX_VALUE);
  }

  @Override
  public final boolean isEmpty() {
    return rows.isEmpty();
  }

  @Override
  public abstract void putAll(Map<? extends K, ? extends V> others);

  /** Gives a map's entries to a batch. If one is refused, those before it are still stored. */
  static <K, V> void putEach(
      Map<? extends K, ? extends V> others, BiConsumer<K, V> put, Runnable flush) {
    try {
      for (Entry<? extends K, ? extends V> entry : others.entrySet()) {
        put.accept(entry.getKey(), entry.getValue());
      }
    } finally {
      flush.run();
    }
  }

  @Override
  public final void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
    Objects.requireNonNull(function, "function");
    for (K key : keySet()) {
      computeIfPresent(key, (same, old) -> Objects.requireNonNull(function.apply(key, old)));
    }
  }

  @Override
  public final boolean containsValue(@Nullable Object value) {
    return values().contains(value);
  }

  @Override
  public final Set<Entry<K, V>> entrySet() {
    return new SetView<K, V, Entry<K, V>>(
        rows, true, row -> new LiveEntry(row.key(), row.takeValue())) {
      @Override
      public boolean contains(@Nullable Object object) {
        return object instanceof Entry<?, ?> entry
            && entry.getValue() != null
            && Contents.equal(get(entry.getKey()), entry.getValue());
      }

      @Override
      public boolean remove(@Nullable Object object) {
        return object instanceof Entry<?, ?> entry
            && MapView.this.remove(entry.getKey(), entry.getValue());
      }

      @Override
      public boolean removeIf(Predicate<? super Entry<K, V>> filter) {
        return removeUnchanged(filter, Entry::getValue);
      }
    };
  }

  @Override
  public Set<K> keySet() {
    return new KeySet<>(this);
  }

  @Override
  public final Collection<V> values() {
    return values;
  }

  @Override
  public final boolean equals(@Nullable Object object) {
    if (object == this) {
      return true;
    }
    if (!(object instanceof Map<?, ?> other) || other.size() != size()) {
      return false;
    }
    // The other map's get may go by an array's identity.
    Predicate<Object> amongEntries = Contents.memberOf(other.entrySet());
    try {
      return entrySet().stream()
          .allMatch(
              entry ->
                  Contents.hasArray(entry.getKey())
                      ? amongEntries.test(entry)
                      : Contents.equal(entry.getValue(), other.get(entry.getKey())));
    } catch (ClassCastException ofAnotherType) {
      return false;
    }
  }

  @Override
  public final int hashCode() {
    return entrySet().hashCode();
  }

  /** The keys. */
  static class KeySet<K, V> extends SetView<K, V, K> {
    private final MapView<K, V> map;

    KeySet(MapView<K, V> map) {
      super(map.rows, false, Row::key);
      this.map = map;
    }

    @Override
    public final boolean contains(@Nullable Object key) {
      return map.containsKey(key);
    }

    @Override
    public final boolean remove(@Nullable Object key) {
      return map.removeKey(key);
    }
  }

  /** An entry whose {@code setValue} writes through. */
  private final class LiveEntry extends SimpleEntry<K, V> {
    private static final long serialVersionUID = 1L;

    LiveEntry(K key, V value) {
      super(key, value);
    }

    @Override
    public V setValue(V replacement) {
      store(getKey(), replacement);
      return super.setValue(replacement);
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
