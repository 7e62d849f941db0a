package io.perdure.store;

import io.perdure.engine.structure.Structure;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A structure's entries, as its views go through them. Each has an <em>order</em>, by which the
 * structure is sorted: its key, or in a hash map its hash.
 */
interface Rows<K, V> {
  /** An entry that a scan has met. Nothing of it is decoded until it is asked for. */
  interface Row<K, V> {
    K key();

    /** May be called once, and only if the scan wanted values. */
    V takeValue();

    /** Removes the key, whatever its value is by now. */
    void remove();

    /** Removes the key if it has this value, and tells whether it did. */
    boolean remove(V expected);

    /**
     * Returns what removes the key, and tells whether it did. It must be asked for before the value
     * is taken.
     *
     * @param ifUnchanged whether the key must still have the very bytes that the row has
     */
    BooleanSupplier remover(boolean ifUnchanged);
  }

  Structure structure();

  default long size() {
    return structure().size();
  }

  default boolean isEmpty() {
    return size() == 0;
  }

  /** Whether the rows have orders. If not, a scan covers them all, whatever range it is given. */
  default boolean hasOrders() {
    return true;
  }

  /** Removes every row. */
  void clear();

  /** Returns the rows of a range of orders, both ends included, and null from their end on. */
  Supplier<@Nullable Row<K, V>> scan(long first, long last, boolean wantValues);

  /** An order that parts a range's rows about evenly: at least its first, and below its last. */
  default long middle(long first, long last) {
    return (first & last) + ((first ^ last) >> 1);
  }
}
