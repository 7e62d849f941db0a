package io.perdure.store;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A compound key or value for {@link Codec#tuple}. Its components may be null, and arrays among
 * them are compared by their contents. Where you want the compiler to check the components, use a
 * {@linkplain Codec#record record} instead.
 *
 * {@snippet :
 * DurableSortedMap<Tuple, Long> visits =
 *     store.sortedMap("visits", Codec.tuple(Codec.string(), Codec.instant()), Codec.longs());
 * visits.put(Tuple.of("ada", Instant.now()), 7L);
 * Instant last = visits.startingWith("ada").lastKey().get(1, Instant.class);
 * }
 */
public final class Tuple {
  private final @Nullable Object[] components;

  private Tuple(@Nullable Object[] components) {
    this.components = components;
  }

  /** {@return a tuple of these components} */
  public static Tuple of(@Nullable Object... components) {
    return new Tuple(components.clone());
  }

  /** {@return the number of components} */
  public int size() {
    return components.length;
  }

  /** Returns a component, counted from 0. */
  public @Nullable Object get(int index) {
    return components[index];
  }

  /**
   * Returns a component that has some class, such as {@code Long.class}.
   *
   * @throws ClassCastException if it has another
   * @throws NullPointerException if it is null
   */
  public <T> T get(int index, Class<T> type) {
    Object component = components[index];
    if (component == null) {
      throw new NullPointerException("component " + index + " of " + this + " is null");
    }
    return type.cast(component);
  }

  @Nullable Object[] components() {
    return components;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Tuple tuple && Arrays.deepEquals(components, tuple.components);
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(components);
  }

  @Override
  public String toString() {
    String text = Arrays.deepToString(components);
    return "(" + text.substring(1, text.length() - 1) + ")";
  }
}
