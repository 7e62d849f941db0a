package io.perdure.kafka;

import java.util.List;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.jspecify.annotations.Nullable;

/** A key-value store, whose keys and values are the rows of its table. */
class PerdureKeyValueStore extends TableStore implements KeyValueStore<Bytes, byte[]> {
  static final class Timestamped extends PerdureKeyValueStore implements TimestampedBytesStore {
    Timestamped(String name) {
      super(name, "timestamped");
    }
  }

  static final class WithHeaders extends PerdureKeyValueStore implements HeadersBytesStore {
    WithHeaders(String name) {
      super(name, "headers");
    }
  }

  PerdureKeyValueStore(String name, String format) {
    super(name, "key-value, " + format);
  }

  private PerdureKeyValueStore(PerdureKeyValueStore store) {
    super(store);
  }

  @Override
  void restore(ConsumerRecord<byte[], byte[]> record) {
    table().put(record.key(), record.value());
  }

  @Override
  public byte @Nullable [] get(Bytes key) {
    return table().get(key.get(), committedOnly);
  }

  @Override
  public void put(Bytes key, byte @Nullable [] value) {
    table().put(key.get(), value);
  }

  @Override
  public byte @Nullable [] putIfAbsent(Bytes key, byte @Nullable [] value) {
    byte[] old = get(key);
    if (old == null) {
      put(key, value);
    }
    return old;
  }

  @Override
  public void putAll(List<KeyValue<Bytes, byte[]>> entries) {
    // Kafka logs the entries only if all have been put, so none is put unless all can be.
    entries.forEach(entry -> table().checkFits(entry.key.get().length, entry.value));
    entries.forEach(entry -> put(entry.key, entry.value));
  }

  @Override
  public byte @Nullable [] delete(Bytes key) {
    byte[] old = get(key);
    put(key, null);
    return old;
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> range(@Nullable Bytes from, @Nullable Bytes to) {
    return between(from, to, false);
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> reverseRange(@Nullable Bytes from, @Nullable Bytes to) {
    return between(from, to, true);
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> all() {
    return between(null, null, false);
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> reverseAll() {
    return between(null, null, true);
  }

  @Override
  public <S extends Serializer<P>, P> KeyValueIterator<Bytes, byte[]> prefixScan(
      P prefix, S serializer) {
    byte[] bytes = serializer.serialize(null, Objects.requireNonNull(prefix, "prefix"));
    return scan(KeyRange.startingWith(bytes), false);
  }

  @Override
  public long approximateNumEntries() {
    return table().size();
  }

  @Override
  public ReadOnlyKeyValueStore<Bytes, byte[]> readOnly(IsolationLevel level) {
    return level == IsolationLevel.READ_COMMITTED ? new PerdureKeyValueStore(this) : this;
  }

  private KeyValueIterator<Bytes, byte[]> between(
      @Nullable Bytes from, @Nullable Bytes to, boolean descending) {
    if (RowIterator.isReversed(from, to)) {
      return new RowIterator<>(Rows.NONE, Bytes::wrap);
    }
    return scan(
        KeyRange.between(from == null ? null : from.get(), to == null ? null : to.get()),
        descending);
  }

  private KeyValueIterator<Bytes, byte[]> scan(KeyRange range, boolean descending) {
    return new RowIterator<>(table().scan(range, descending, committedOnly), Bytes::wrap);
  }
}
