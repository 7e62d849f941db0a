package io.perdure.store;

import java.lang.reflect.Array;
import java.util.AbstractMap.SimpleEntry;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Equality as the views have it. A codec makes a new array each time, so arrays go by their
 * contents, alone or in an entry. Everything else goes by its own {@code equals}.
 */
final class Contents {
  private Contents() {}

  static boolean equal(@Nullable Object a, @Nullable Object b) {
    if (a instanceof Map.Entry<?, ?> left && b instanceof Map.Entry<?, ?> right) {
      return equal(left.getKey(), right.getKey()) && equal(left.getValue(), right.getValue());
    }
    return Objects.deepEquals(a, b);
  }

  static int hash(@Nullable Object object) {
    if (object instanceof Map.Entry<?, ?> entry) {
      return hash(entry.getKey()) ^ hash(entry.getValue());
    }
    // That takes an array of any type, and adds 31 for the one that is around it.
    return hasArray(object)
        ? Arrays.deepHashCode(new Object[] {object}) - 31
        : Objects.hashCode(object);
  }

  static boolean hasArray(@Nullable Object object) {
    if (object instanceof Map.Entry<?, ?> entry) {
      return hasArray(entry.getKey()) || hasArray(entry.getValue());
    }
    return object != null && object.getClass().isArray();
  }

  /** The collection's {@code contains}, made to find arrays even if it goes by their identity. */
  static Predicate<Object> memberOf(Collection<?> collection) {
    if (Objects.requireNonNull(collection) instanceof CollectionView) {
      return collection::contains;
    }
    return new Predicate<>() {
      private @Nullable Predicate<Object> arrays;

      @Override
      public boolean test(Object element) {
        if (!hasArray(element)) {
          return collection.contains(element);
        }
        if (arrays == null) {
          arrays = arraysOf(collection);
        }
        return arrays.test(element);
      }
    };
  }

  /**
   * A collection that finds a copy of one of its arrays answers for itself. It may have a
   * comparator of its own, or wrap a map that is larger than the heap.
   */
  private static Predicate<Object> arraysOf(Collection<?> collection) {
    if (collection.stream()
        .filter(Contents::hasArray)
        .limit(1)
        .anyMatch(sample -> collection.contains(copy(sample)))) {
      return collection::contains;
    }
    Set<Wrapped> index = collection.stream().map(Wrapped::new).collect(Collectors.toSet());
    return element -> index.contains(new Wrapped(element));
  }

  private static @Nullable Object copy(@Nullable Object object) {
    if (object instanceof Map.Entry<?, ?> entry) {
      return new SimpleEntry<>(copy(entry.getKey()), copy(entry.getValue()));
    }
    if (object == null || !object.getClass().isArray()) {
      return object;
    }
    int length = Array.getLength(object);
    Object copy = Array.newInstance(object.getClass().componentType(), length);
    System.arraycopy(object, 0, copy, 0, length);
    return copy;
  }

  private record Wrapped(@Nullable Object object) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Wrapped wrapped && equal(object, wrapped.object);
    }

    @Override
    public int hashCode() {
      return hash(object);
    }
  }
}
