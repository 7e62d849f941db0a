package io.perdure.store;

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
      private @Nullable Set<Wrapped> index;

      @Override
      public boolean test(Object element) {
        if (!hasArray(element)) {
          return collection.contains(element);
        }
        if (index == null) {
          index = collection.stream().map(Wrapped::new).collect(Collectors.toSet());
        }
        return index.contains(new Wrapped(element));
      }
    };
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
