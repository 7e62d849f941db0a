package io.perdure.store;

import io.perdure.engine.structure.ByteBatch;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.Op;
import io.perdure.maps.blocks.TxView;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A byte map seen through two codecs. No codec of a user runs while a guard is held. */
final class CodecMap<K, V> extends MapView<K, V> {
  private final ByteMap map;
  private final Codec<K> keys;
  private final Codec<V> values;

  CodecMap(ByteMap map, Codec<K> keys, Codec<V> values) {
    super(new CodecRows<>(map, keys, values));
    this.map = map;
    this.keys = keys;
    this.values = values;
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
    return exchange(Op.PUT, encode(keys, key), encode(values, value));
  }

  @Override
  public @Nullable V putIfAbsent(K key, V value) {
    return decode(map.update(Op.INSERT, encode(keys, key), null, encode(values, value), true));
  }

  @Override
  public @Nullable V replace(K key, V value) {
    return exchange(Op.REPLACE, encode(keys, key), encode(values, value));
  }

  @Override
  public boolean replace(K key, V expected, V value) {
    return swap(encode(keys, key), encode(values, expected), encode(values, value));
  }

  @Override
  public @Nullable V remove(@Nullable Object key) {
    byte[] bytes = query(keys, key);
    return bytes == null ? null : exchange(Op.REMOVE, bytes, null);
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
      V value = function.apply(key, decodeCopy(old));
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
  boolean removeKey(@Nullable Object key) {
    byte[] bytes = query(keys, key);
    return bytes != null && map.update(Op.REMOVE, bytes, null, null, false) != null;
  }

  /**
   * The arrays are copied, since a codec may use its own again, and a batch keeps them for a while.
   */
  @Override
  public void putAll(Map<? extends K, ? extends V> others) {
    ByteBatch batch = new ByteBatch(map);
    putEach(
        others,
        (key, value) -> batch.put(encode(keys, key).clone(), encode(values, value).clone()),
        batch::flush);
  }

  @Override
  @Nullable V getIn(TxView view, K key) {
    return decode(view.get(map, encode(keys, key)));
  }

  @Override
  boolean containsKeyIn(TxView view, K key) {
    return view.contains(map, encode(keys, key));
  }

  @Override
  void putIn(TxView view, K key, V value) {
    view.put(map, encode(keys, key), encode(values, value));
  }

  @Override
  void removeIn(TxView view, K key) {
    view.remove(map, encode(keys, key));
  }

  @Override
  void store(K key, V value) {
    map.update(Op.PUT, encode(keys, key), null, encode(values, value), false);
  }

  /**
   * Applies an update and returns the old value, which is decoded first so that a failure changes
   * nothing. Our own codecs do that inside the update. A user's may wait or use the store, so it
   * runs outside, and the update goes ahead only if the value is still the same.
   */
  private @Nullable V exchange(Op op, byte[] key, byte @Nullable [] value) {
    if (Codecs.isOwn(values)) {
      return map.exchange(op, key, value, values::decode);
    }
    while (true) {
      byte[] old = map.get(key, true);
      V decoded = decodeCopy(old);
      if ((old == null && !op.adds()) || swap(key, old, value)) {
        return decoded;
      }
    }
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

  /** Spares the array, which a codec may keep or change. */
  private @Nullable V decodeCopy(byte @Nullable [] bytes) {
    return decode(bytes == null ? null : bytes.clone());
  }

  /** A user's codec may fill the same array again before the operation is done with it. */
  static <T> byte[] encode(Codec<T> codec, T object) {
    Objects.requireNonNull(object, "the map takes no null keys or values");
    byte[] bytes = Objects.requireNonNull(codec.encode(object), "the codec returned null");
    return Codecs.isOwn(codec) ? bytes : bytes.clone();
  }

  /** An object of another type gives a ClassCastException, as {@link Map} allows. */
  @SuppressWarnings("unchecked")
  static <T> byte @Nullable [] query(Codec<T> codec, @Nullable Object object) {
    return object == null ? null : encode(codec, (T) object);
  }
}
