package io.perdure.store;

import io.perdure.lists.maps.Entry;
import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Collection;
import java.util.Iterator;
import java.util.Objects;
import java.util.Set;
import java.util.Spliterator;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The collection views of a map, given its atomic operations and a source of its entries. */
abstract class MapView<K, V> extends AbstractMap<K, V> implements ConcurrentMap<K, V> {
  private final int ordered;

  MapView(boolean ordered) {
    this.ordered = ordered ? Spliterator.ORDERED : 0;
  }

  /** Returns a new source of the entries, which gives null from its end on. */
  abstract Supplier<@Nullable Entry<K, V>> entries();

  /** Removes a key without making an object of its value. */
  abstract boolean removeKey(@Nullable Object key);

  /** An entry whose {@code setValue} writes through. */
  final Entry<K, V> entry(K key, V value) {
    return new SimpleEntry<>(key, value) {
      private static final long serialVersionUID = 1L;

      @Override
      public V setValue(V replacement) {
        put(getKey(), replacement);
        return super.setValue(replacement);
      }
    };
  }

  @Override
  public final void clear() {
    keySet().forEach(this::removeKey);
  }

  @Override
  public final boolean containsValue(@Nullable Object value) {
    return values().stream().anyMatch(candidate -> Objects.deepEquals(candidate, value));
  }

  @Override
  public final Set<Entry<K, V>> entrySet() {
    return new View<>(entry -> entry) {
      @Override
      public boolean contains(@Nullable Object object) {
        return object instanceof Entry<?, ?> entry
            && entry.getValue() != null
            && Objects.deepEquals(get(entry.getKey()), entry.getValue());
      }

      @Override
      public boolean remove(@Nullable Object object) {
        return object instanceof Entry<?, ?> entry
            && MapView.this.remove(entry.getKey(), entry.getValue());
      }

      @Override
      public boolean removeIf(Predicate<? super Entry<K, V>> filter) {
        return removeEntries(filter);
      }
    };
  }

  @Override
  public final Set<K> keySet() {
    return new View<>(Entry::getKey) {
      @Override
      public boolean contains(@Nullable Object key) {
        return containsKey(key);
      }

      @Override
      public boolean remove(@Nullable Object key) {
        return removeKey(key);
      }
    };
  }

  @Override
  public final Collection<V> values() {
    return new AbstractCollection<>() {
      @Override
      public int size() {
        return MapView.this.size();
      }

      @Override
      public Iterator<V> iterator() {
        return project(Entry::getValue);
      }

      @Override
      public Spliterator<V> spliterator() {
        return ViewIterator.spliterator(iterator(), ordered);
      }

      @Override
      public boolean contains(@Nullable Object value) {
        return containsValue(value);
      }

      @Override
      public boolean removeIf(Predicate<? super V> filter) {
        Objects.requireNonNull(filter);
        return removeEntries(entry -> filter.test(entry.getValue()));
      }
    };
  }

  /** Spares an entry whose value has changed since the filter saw it. */
  private boolean removeEntries(Predicate<? super Entry<K, V>> filter) {
    Objects.requireNonNull(filter);
    boolean removed = false;
    for (Entry<K, V> entry : entrySet()) {
      removed |= filter.test(entry) && remove(entry.getKey(), entry.getValue());
    }
    return removed;
  }

  private <E> Iterator<E> project(Function<Entry<K, V>, E> part) {
    Iterator<Entry<K, V>> entries =
        new ViewIterator<>(entries(), entry -> removeKey(entry.getKey()));
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return entries.hasNext();
      }

      @Override
      public E next() {
        return part.apply(entries.next());
      }

      @Override
      public void remove() {
        entries.remove();
      }
    };
  }

  private abstract class View<E> extends AbstractSet<E> {
    private final Function<Entry<K, V>, E> part;

    View(Function<Entry<K, V>, E> part) {
      this.part = part;
    }

    @Override
    public final int size() {
      return MapView.this.size();
    }

    @Override
    public final Iterator<E> iterator() {
      return project(part);
    }

    @Override
    public final Spliterator<E> spliterator() {
      return ViewIterator.spliterator(iterator(), ordered | Spliterator.DISTINCT);
    }
  }
}
