package io.perdure.kafka;

import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Function;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowStoreIterator;
import org.jspecify.annotations.Nullable;

/** A scan as Kafka wants it. */
class RowIterator<K> implements KeyValueIterator<K, byte[]> {
  /** Kafka wants a scan of windows or sessions to end quietly when its store is closed. */
  static class OfWindows<K> extends RowIterator<K> {
    private final Table table;

    OfWindows(Table table, Rows rows, Function<byte[], K> keys) {
      super(rows, keys);
      this.table = table;
    }

    @Override
    public boolean hasNext() {
      return table.isOpen() && super.hasNext();
    }
  }

  /** The values of one key, by the starts of their windows. */
  static final class OfTimes extends OfWindows<Long> implements WindowStoreIterator<byte[]> {
    OfTimes(Table table, Rows rows, Function<byte[], Long> times) {
      super(table, rows, times);
    }
  }

  private final Function<byte[], K> keys;
  private @Nullable Rows rows;
  private @Nullable KeyValue<K, byte[]> ahead;

  RowIterator(Rows rows, Function<byte[], K> keys) {
    this.rows = rows;
    this.keys = keys;
  }

  /** Tells whether a range of keys is empty because its bounds are reversed, and warns if so. */
  static boolean isReversed(@Nullable Bytes from, @Nullable Bytes to) {
    if (from == null || to == null || from.compareTo(to) <= 0) {
      return false;
    }
    // An empty store of Kafka's logs the warning, so that it reads as it does for any other store.
    Stores.inMemoryKeyValueStore("").get().range(from, to).close();
    return true;
  }

  @Override
  public boolean hasNext() {
    if (rows == null) {
      throw new InvalidStateStoreException("the iterator is closed");
    }
    if (ahead == null) {
      Map.Entry<byte[], byte[]> row = rows.next();
      ahead = row == null ? null : KeyValue.pair(keys.apply(row.getKey()), row.getValue());
    }
    return ahead != null;
  }

  @Override
  public KeyValue<K, byte[]> next() {
    KeyValue<K, byte[]> next = peek();
    ahead = null;
    return next;
  }

  @Override
  public K peekNextKey() {
    return peek().key;
  }

  @Override
  public void close() {
    rows = null;
  }

  private KeyValue<K, byte[]> peek() {
    KeyValue<K, byte[]> next = hasNext() ? ahead : null;
    if (next == null) {
      throw new NoSuchElementException();
    }
    return next;
  }
}
