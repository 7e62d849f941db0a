package io.perdure.store;

import io.perdure.maps.blocks.TxView;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * The keys of a map that lie in a span. It passes each operation on, once it has checked the key.
 */
abstract class RangeView<K, V> extends MapView<K, V> {
  final MapView<K, V> whole;
  final SortedRows<K, V> sorted;
  final Span span;

  RangeView(MapView<K, V> whole, SortedRows<K, V> sorted, Span span, boolean descending) {
    super(new SpanRows<>(sorted, span, descending));
    this.whole = whole;
    this.sorted = sorted;
    this.span = span;
  }

  @Override
  public final boolean containsKey(@Nullable Object key) {
    return covers(key) && whole.containsKey(key);
  }

  @Override
  public final @Nullable V get(@Nullable Object key) {
    return covers(key) ? whole.get(key) : null;
  }

  @Override
  public final @Nullable V put(K key, V value) {
    return whole.put(checked(key), value);
  }

  @Override
  public final @Nullable V putIfAbsent(K key, V value) {
    return whole.putIfAbsent(checked(key), value);
  }

  @Override
  public final @Nullable V replace(K key, V value) {
    return whole.replace(checked(key), value);
  }

  @Override
  public final boolean replace(K key, V expected, V value) {
    return whole.replace(checked(key), expected, value);
  }

  @Override
  public final @Nullable V remove(@Nullable Object key) {
    return covers(key) ? whole.remove(key) : null;
  }

  @Override
  public final boolean remove(@Nullable Object key, @Nullable Object value) {
    return covers(key) && whole.remove(key, value);
  }

  @Override
  public final @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
    return whole.compute(checked(key), function);
  }

  @Override
  public final @Nullable V computeIfPresent(
      K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
    Objects.requireNonNull(function, "function");
    return covers(Objects.requireNonNull(key, "key"))
        ? whole.computeIfPresent(key, function)
        : null;
  }

  @Override
  public final @Nullable V merge(
      K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    return whole.merge(checked(key), value, function);
  }

  @Override
  public final void putAll(Map<? extends K, ? extends V> others) {
    if (!span.isAll()) {
      others.keySet().forEach(this::checked);
    }
    whole.putAll(others);
  }

  @Override
  final @Nullable V getIn(TxView view, K key) {
    return covers(key) ? whole.getIn(view, key) : null;
  }

  @Override
  final boolean containsKeyIn(TxView view, K key) {
    return covers(key) && whole.containsKeyIn(view, key);
  }

  @Override
  final void putIn(TxView view, K key, V value) {
    whole.putIn(view, checked(key), value);
  }

  @Override
  final void removeIn(TxView view, K key) {
    if (covers(key)) {
      whole.removeIn(view, key);
    }
  }

  @Override
  final void store(K key, V value) {
    whole.store(key, value);
  }

  @Override
  final boolean removeKey(@Nullable Object key) {
    return covers(key) && whole.removeKey(key);
  }

  /** The bytes of a key, a bound or a prefix. */
  final byte[] encode(K key) {
    return sorted.keys() instanceof CompoundCodec<K> compound
        ? compound.encodeBound(Objects.requireNonNull(key, "the map takes no null keys or values"))
        : CodecMap.encode(sorted.keys(), key);
  }

  private boolean covers(@Nullable Object key) {
    if (span.isAll()) {
      return true;
    }
    sorted.structure().checkOpen();
    byte[] bytes = CodecMap.query(sorted.keys(), key);
    return bytes != null && span.contains(bytes);
  }

  private K checked(K key) {
    if (!span.isAll() && !span.contains(encode(key))) {
      throw new IllegalArgumentException("the key lies outside the range of this view");
    }
    return key;
  }
}
