package io.perdure.store;

import io.perdure.maps.blocks.Transactions;
import io.perdure.maps.blocks.TxView;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The maps of a store as one run of a {@linkplain Store#transact transaction} sees them: in one
 * state, with its own writes. Only the thread that was given it may use it, and only until the
 * function returns.
 *
 * <p>A map is one that {@link Store#map}, {@link Store#sortedMap}, {@link Store#hashMap} or {@link
 * Store#orderedMap} of the same store has returned, or a view of one. Any other is refused with
 * {@link IllegalArgumentException}. So is a key or value that takes the transaction beyond
 * 2,097,152 keys, read or written, or beyond 512 MiB of keys and written values.
 *
 * <p>A read throws an {@link Error} if a key that was read earlier has changed since. Let it pass:
 * the function then runs again.
 */
public final class Transaction {
  private static final ThreadLocal<boolean[]> RUNNING =
      ThreadLocal.withInitial(() -> new boolean[1]);

  private @Nullable TxView view;

  private Transaction(TxView view) {
    this.view = view;
  }

  static <T extends @Nullable Object> T run(
      Transactions transactions, Function<? super Transaction, ? extends T> work) {
    boolean[] running = RUNNING.get();
    if (running[0]) {
      throw new IllegalStateException(
          "this thread is in a transaction already, and they do not nest: pass that one along");
    }
    running[0] = true;
    try {
      return transactions.<T>run(
          view -> {
            Transaction transaction = new Transaction(view);
            try {
              return work.apply(transaction);
            } finally {
              transaction.view = null;
            }
          });
    } finally {
      running[0] = false;
    }
  }

  /** Returns a key's value, or null if it is absent. */
  public <K, V> @Nullable V get(Map<K, V> map, K key) {
    return own(map).getIn(view(), Objects.requireNonNull(key, "key"));
  }

  /** Returns a key's value, or {@code fallback} if it is absent. */
  public <K, V> V getOrDefault(Map<K, V> map, K key, V fallback) {
    V value = get(map, key);
    return value == null ? fallback : value;
  }

  /** Returns whether a key is present. */
  public <K> boolean containsKey(Map<K, ?> map, K key) {
    return own(map).containsKeyIn(view(), Objects.requireNonNull(key, "key"));
  }

  /** Sets a key's value. It does not read the old one, so others may change that meanwhile. */
  public <K, V> void put(Map<K, V> map, K key, V value) {
    own(map)
        .putIn(view(), Objects.requireNonNull(key, "key"), Objects.requireNonNull(value, "value"));
  }

  /** Removes a key if it is present, without reading it. */
  public <K> void remove(Map<K, ?> map, K key) {
    own(map).removeIn(view(), Objects.requireNonNull(key, "key"));
  }

  /**
   * Returns a key's value.
   *
   * @throws NoSuchElementException if it is absent
   */
  public long get(DurableLongMap map, long key) {
    Long value = view().get(map.map, key);
    if (value == null) {
      throw new NoSuchElementException("there is no such key");
    }
    return value;
  }

  /** Returns a key's value, or {@code fallback} if it is absent. */
  public long getOrDefault(DurableLongMap map, long key, long fallback) {
    Long value = view().get(map.map, key);
    return value == null ? fallback : value;
  }

  /** Returns whether a key is present. */
  public boolean containsKey(DurableLongMap map, long key) {
    return view().get(map.map, key) != null;
  }

  /** Sets a key's value, without reading the old one. */
  public void put(DurableLongMap map, long key, long value) {
    view().put(map.map, key, value);
  }

  /** Removes a key if it is present, without reading it. */
  public void remove(DurableLongMap map, long key) {
    view().remove(map.map, key);
  }

  private TxView view() {
    TxView present = view;
    if (present == null) {
      throw new IllegalStateException(
          "the transaction has ended: use it only inside the function that it was given to");
    }
    if (!present.isOwn()) {
      throw new IllegalStateException(
          "a transaction belongs to the thread that runs its function, and this is another");
    }
    return present;
  }

  private static <K, V> MapView<K, V> own(Map<K, V> map) {
    if (Objects.requireNonNull(map, "map") instanceof MapView<K, V> own) {
      return own;
    }
    throw new IllegalArgumentException(
        "a transaction takes only the maps of a store, and this is a " + map.getClass().getName());
  }
}
