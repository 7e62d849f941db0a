package io.perdure.kafka;

import java.util.Arrays;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlySessionStore;
import org.apache.kafka.streams.state.SessionStore;
import org.jspecify.annotations.Nullable;

/** A session store. The time of a session's row is its end. */
class PerdureSessionStore extends SegmentedStore implements SessionStore<Bytes, byte[]> {
  static final class WithHeaders extends PerdureSessionStore implements HeadersBytesStore {
    WithHeaders(String name, TimeLayout layout) {
      super(name, "headers", layout);
    }
  }

  /** A key in the changelog ends with the session's end and its start. */
  private static final int LOGGED_SUFFIX = 2 * Long.BYTES;

  PerdureSessionStore(String name, String format, TimeLayout layout) {
    super(name, format, layout);
  }

  private PerdureSessionStore(PerdureSessionStore store) {
    super(store);
  }

  @Override
  void restore(ConsumerRecord<byte[], byte[]> record) {
    byte[] logged = record.key();
    int length = logged.length - LOGGED_SUFFIX;
    long end = TimeLayout.number(logged, length);
    tryWrite(Arrays.copyOf(logged, length), end, TimeLayout.extra(logged), record.value());
  }

  @Override
  public void put(Windowed<Bytes> session, byte @Nullable [] value) {
    write(session.key().get(), session.window().end(), session.window().start(), value);
  }

  @Override
  public void remove(Windowed<Bytes> session) {
    tryWrite(session.key().get(), session.window().end(), session.window().start(), null);
  }

  @Override
  public byte @Nullable [] fetchSession(Bytes key, long start, long end) {
    return read(key.get(), end, start);
  }

  /**
   * Kafka emits closed sessions through this, when they have just expired. So it shows those too.
   */
  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> findSessions(long earliestEnd, long latestEnd) {
    long kept = Math.max(0, liveSegment()) * layout.segmentMs();
    return sessions(ofAllKeys(Math.max(earliestEnd, kept), latestEnd, false));
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> findSessions(
      Bytes key, long earliestEnd, long latestStart) {
    return find(Objects.requireNonNull(key, "key"), key, earliestEnd, latestStart, false);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFindSessions(
      Bytes key, long earliestEnd, long latestStart) {
    return find(Objects.requireNonNull(key, "key"), key, earliestEnd, latestStart, true);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> findSessions(
      @Nullable Bytes first, @Nullable Bytes last, long earliestEnd, long latestStart) {
    return find(first, last, earliestEnd, latestStart, false);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFindSessions(
      @Nullable Bytes first, @Nullable Bytes last, long earliestEnd, long latestStart) {
    return find(first, last, earliestEnd, latestStart, true);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> fetch(Bytes key) {
    return findSessions(key, 0, Long.MAX_VALUE);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(Bytes key) {
    return backwardFindSessions(key, 0, Long.MAX_VALUE);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> fetch(
      @Nullable Bytes first, @Nullable Bytes last) {
    return findSessions(first, last, 0, Long.MAX_VALUE);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(
      @Nullable Bytes first, @Nullable Bytes last) {
    return backwardFindSessions(first, last, 0, Long.MAX_VALUE);
  }

  @Override
  public ReadOnlySessionStore<Bytes, byte[]> readOnly(IsolationLevel level) {
    return level == IsolationLevel.READ_COMMITTED ? new PerdureSessionStore(this) : this;
  }

  private KeyValueIterator<Windowed<Bytes>, byte[]> find(
      @Nullable Bytes first,
      @Nullable Bytes last,
      long earliestEnd,
      long latestStart,
      boolean descending) {
    return sessions(
        byKey(first, last, visible(earliestEnd), Long.MAX_VALUE, descending)
            .filter(row -> TimeLayout.extra(row) <= latestStart));
  }

  private KeyValueIterator<Windowed<Bytes>, byte[]> sessions(Rows rows) {
    return new RowIterator.OfWindows<>(
        table(),
        rows,
        row ->
            new Windowed<>(
                Bytes.wrap(layout.key(row)),
                KafkaInternals.sessionWindow(TimeLayout.extra(row), layout.time(row))));
  }
}
