package io.perdure.store;

import io.perdure.engine.structure.ByteCursor;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.HashedBytes;
import io.perdure.engine.structure.Op;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The rows of a byte map, seen through two codecs. */
record CodecRows<K, V>(ByteMap structure, Codec<K> keys, Codec<V> values) implements Rows<K, V> {
  @Override
  public Supplier<@Nullable Row<K, V>> scan(long first, long last, boolean wantValues) {
    return rows(
        structure instanceof HashedBytes hashed
            ? hashed.cursor(first, last, wantValues)
            : structure.cursor(wantValues));
  }

  Supplier<@Nullable Row<K, V>> rows(ByteCursor cursor) {
    return () -> cursor.next() ? row(cursor.key(), cursor.takeValue()) : null;
  }

  Row<K, V> row(byte[] key, byte[] value) {
    return new CodecRow(key, value);
  }

  @Override
  public boolean hasOrders() {
    return structure instanceof HashedBytes;
  }

  @Override
  public void clear() {
    structure.clear();
  }

  private final class CodecRow implements Row<K, V> {
    private final byte[] key;
    private byte @Nullable [] value;

    CodecRow(byte[] key, byte[] value) {
      this.key = key;
      this.value = value;
    }

    /** The codec gets a copy, since it may hand that out, and removing needs the bytes. */
    @Override
    public K key() {
      return keys.decode(key.clone());
    }

    @Override
    public V takeValue() {
      byte[] bytes = Objects.requireNonNull(value);
      value = null;
      return values.decode(bytes);
    }

    @Override
    public void remove() {
      structure.update(Op.REMOVE, key, null, null, false);
    }

    @Override
    public BooleanSupplier remover(boolean ifUnchanged) {
      byte[] expected = ifUnchanged ? Objects.requireNonNull(value).clone() : null;
      return () ->
          structure.update(ifUnchanged ? Op.REMOVE_IF : Op.REMOVE, key, expected, null, false)
              != null;
    }

    @Override
    public boolean remove(V expected) {
      byte[] bytes = CodecMap.encode(values, expected);
      return structure.update(Op.REMOVE_IF, key, bytes, null, false) != null;
    }
  }
}
