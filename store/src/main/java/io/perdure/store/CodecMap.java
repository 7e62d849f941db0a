package io.perdure.store;

import io.perdure.lists.core.Op;
import io.perdure.lists.maps.ByteMap;
import io.perdure.lists.maps.Entry;
import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A byte map seen through two codecs. No codec runs while a guard is held. */
final class CodecMap<K, V> extends MapView<K, V> {
  private final ByteMap map;
  private final Codec<K> keys;
  private final Codec<V> values;

  CodecMap(ByteMap map, Codec<K> keys, Codec<V> values) {
    super(false);
    this.map = map;
    this.keys = keys;
    this.values = values;
  }

  @Override
  public int size() {
    return Math.clamp(map.size(), 0, Integer.MAX_VALUE);
  }

  @Override
  public boolean containsKey(@Nullable Object key) {
    byte[] bytes = query(keys, key);
    return bytes != null && map.get(bytes, false) != null;
  }

  @Override
  public @Nullable V get(@Nullable Object key) {
    byte[] bytes = query(keys, key);
    return bytes == null ? null : decode(map.get(bytes, true));
  }

  @Override
  public @Nullable V put(K key, V value) {
    return decode(map.update(Op.PUT, encode(keys, key), null, encode(values, value), true));
  }

  @Override
  public @Nullable V putIfAbsent(K key, V value) {
    return decode(map.update(Op.INSERT, encode(keys, key), null, encode(values, value), true));
  }

  @Override
  public @Nullable V replace(K key, V value) {
    return decode(map.update(Op.REPLACE, encode(keys, key), null, encode(values, value), true));
  }

  @Override
  public boolean replace(K key, V expected, V value) {
    return swap(encode(keys, key), encode(values, expected), encode(values, value));
  }

  @Override
  public @Nullable V remove(@Nullable Object key) {
    byte[] bytes = query(keys, key);
    return bytes == null ? null : decode(map.update(Op.REMOVE, bytes, null, null, true));
  }

  @Override
  public boolean remove(@Nullable Object key, @Nullable Object value) {
    byte[] bytes = query(keys, key);
    byte[] expected = query(values, value);
    return bytes != null && expected != null && swap(bytes, expected, null);
  }

  /**
   * The default methods would compare with the old value encoded anew, and so never end if a codec
   * gives other bytes the second time, or the function changes its argument.
   */
  @Override
  public @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
    Objects.requireNonNull(function, "function");
    byte[] bytes = encode(keys, key);
    while (true) {
      byte[] old = map.get(bytes, true);
      V value = function.apply(key, decode(old == null ? null : old.clone()));
      if (swap(bytes, old, value == null ? null : encode(values, value))) {
        return value;
      }
    }
  }

  @Override
  public @Nullable V computeIfPresent(
      K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
    Objects.requireNonNull(function, "function");
    return compute(key, (same, old) -> old == null ? null : function.apply(key, old));
  }

  @Override
  public @Nullable V merge(
      K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    Objects.requireNonNull(value, "value");
    Objects.requireNonNull(function, "function");
    return compute(key, (same, old) -> old == null ? value : function.apply(old, value));
  }

  @Override
  public void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
    Objects.requireNonNull(function, "function");
    for (K key : keySet()) {
      computeIfPresent(key, (same, old) -> Objects.requireNonNull(function.apply(key, old)));
    }
  }

  @Override
  boolean removeKey(@Nullable Object key) {
    byte[] bytes = query(keys, key);
    return bytes != null && map.update(Op.REMOVE, bytes, null, null, false) != null;
  }

  @Override
  Supplier<@Nullable Entry<K, V>> entries() {
    return new Supplier<>() {
      private Iterator<byte[]> items = Collections.emptyIterator();
      private OptionalLong from = OptionalLong.of(Long.MIN_VALUE);

      @Override
      public @Nullable Entry<K, V> get() {
        while (!items.hasNext() && from.isPresent()) {
          ByteMap.Page page = map.page(from.getAsLong());
          items = page.items().iterator();
          from = page.next();
        }
        if (!items.hasNext()) {
          return null;
        }
        byte[] key = items.next();
        byte[] value = items.next();
        return entry(keys.decode(key), values.decode(value));
      }
    };
  }

  /** Changes a key from one value to another, where null stands for absence. */
  private boolean swap(byte[] key, byte @Nullable [] expected, byte @Nullable [] value) {
    if (expected == null) {
      return value == null || map.update(Op.INSERT, key, null, value, false) == null;
    }
    Op op = value == null ? Op.REMOVE_IF : Op.REPLACE_IF;
    return map.update(op, key, expected, value, false) != null;
  }

  private @Nullable V decode(byte @Nullable [] bytes) {
    return bytes == null ? null : values.decode(bytes);
  }

  private static <T> byte[] encode(Codec<T> codec, T object) {
    Objects.requireNonNull(object, "the map takes no null keys or values");
    return Objects.requireNonNull(codec.encode(object), "the codec returned null");
  }

  /** An object of another type gives a ClassCastException, as {@link Map} allows. */
  @SuppressWarnings("unchecked")
  private static <T> byte @Nullable [] query(Codec<T> codec, @Nullable Object object) {
    return object == null ? null : encode(codec, (T) object);
  }
}
