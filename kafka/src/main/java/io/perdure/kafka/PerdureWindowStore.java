package io.perdure.kafka;

import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyWindowStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.WindowStoreIterator;
import org.jspecify.annotations.Nullable;

/**
 * A window store.
 *
 * <p>Duplicates are told apart by a sequence number. The one in the changelog will not do, because
 * Kafka starts it again at every restart, and a later record would then overwrite an earlier one.
 * So a restored record takes its offset, and a put takes the number after the last, which is at
 * most the offset that it is going to get. No two committed records share a number, and restoring a
 * record twice does not add it twice.
 */
class PerdureWindowStore extends SegmentedStore implements WindowStore<Bytes, byte[]> {
  static final class Timestamped extends PerdureWindowStore implements TimestampedBytesStore {
    Timestamped(String name, TimeLayout layout) {
      super(name, "timestamped", layout);
    }
  }

  static final class WithHeaders extends PerdureWindowStore
      implements TimestampedBytesStore, HeadersBytesStore {
    WithHeaders(String name, TimeLayout layout) {
      super(name, "headers", layout);
    }
  }

  /** A key in the changelog ends with the window's start and Kafka's sequence number. */
  private static final int LOGGED_SUFFIX = Long.BYTES + Integer.BYTES;

  PerdureWindowStore(String name, String format, TimeLayout layout) {
    super(name, format, layout);
  }

  private PerdureWindowStore(PerdureWindowStore store) {
    super(store);
  }

  @Override
  void restore(ConsumerRecord<byte[], byte[]> record) {
    int length = record.key().length - LOGGED_SUFFIX;
    Progress progress = table().progress;
    progress.sequence = Math.max(progress.sequence + 1, record.offset());
    if (record.value() != null || !keepsDuplicates()) {
      long start = TimeLayout.number(record.key(), length);
      tryWrite(Arrays.copyOf(record.key(), length), start, progress.sequence, record.value());
    }
  }

  @Override
  public void put(Bytes key, byte @Nullable [] value, long start) {
    Progress progress = table().progress;
    // Kafka logs a null duplicate too, though it stands for nothing.
    if (value != null || !keepsDuplicates()) {
      write(key.get(), start, progress.sequence + 1, value);
    }
    progress.sequence++;
  }

  /** Of duplicates, it returns the last. */
  @Override
  public byte @Nullable [] fetch(Bytes key, long start) {
    if (!keepsDuplicates()) {
      return read(key.get(), start, 0);
    }
    Map.Entry<byte[], byte[]> last = ofKey(key, start, start, true).next();
    return last == null ? null : last.getValue();
  }

  @Override
  public WindowStoreIterator<byte[]> fetch(Bytes key, long from, long to) {
    return new RowIterator.OfTimes(table(), ofKey(key, from, to, false), layout::time);
  }

  @Override
  public WindowStoreIterator<byte[]> backwardFetch(Bytes key, long from, long to) {
    return new RowIterator.OfTimes(table(), ofKey(key, from, to, true), layout::time);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> fetch(
      @Nullable Bytes first, @Nullable Bytes last, long from, long to) {
    return windows(byKey(first, last, visible(from), to, false));
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(
      @Nullable Bytes first, @Nullable Bytes last, long from, long to) {
    return windows(byKey(first, last, visible(from), to, true));
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> fetchAll(long from, long to) {
    return windows(ofAllKeys(visible(from), to, false));
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetchAll(long from, long to) {
    return windows(ofAllKeys(visible(from), to, true));
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> all() {
    return fetchAll(0, Long.MAX_VALUE);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardAll() {
    return backwardFetchAll(0, Long.MAX_VALUE);
  }

  @Override
  public ReadOnlyWindowStore<Bytes, byte[]> readOnly(IsolationLevel level) {
    return level == IsolationLevel.READ_COMMITTED ? new PerdureWindowStore(this) : this;
  }

  private boolean keepsDuplicates() {
    return layout.kind() == TimeLayout.Kind.DUPLICATES;
  }

  private Rows ofKey(Bytes key, long from, long to, boolean descending) {
    return byKey(Objects.requireNonNull(key, "key"), key, visible(from), to, descending);
  }

  private KeyValueIterator<Windowed<Bytes>, byte[]> windows(Rows rows) {
    return new RowIterator.OfWindows<>(
        table(),
        rows,
        row ->
            new Windowed<>(
                Bytes.wrap(layout.key(row)),
                KafkaInternals.timeWindow(layout.time(row), layout.windowMs())));
  }
}
