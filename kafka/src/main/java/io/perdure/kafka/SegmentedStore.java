package io.perdure.kafka;

import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** What window stores and session stores share: rows that have a time, and expire by segments. */
abstract class SegmentedStore extends TableStore implements KafkaInternals.Expiring {
  private static final byte[] EMPTY = {};

  final TimeLayout layout;

  private Runnable dropCounter = () -> {};

  /** The rows before this segment have been told to go. */
  private long firstSegment;

  SegmentedStore(String name, String format, TimeLayout layout) {
    super(name, layout.describe(format));
    this.layout = layout;
  }

  SegmentedStore(SegmentedStore store) {
    super(store);
    this.layout = store.layout;
  }

  @Override
  public final long retentionPeriod() {
    return layout.retentionMs();
  }

  @Override
  final void opened(Table table) {
    dropCounter = KafkaInternals.dropCounter(table.context);
    firstSegment = Long.MIN_VALUE;
    Map.Entry<byte[], byte[]> last = table.scan(KeyRange.between(null, null), true, true).next();
    if (last != null) {
      // Restored duplicates would get new numbers, and stand beside the old ones.
      if (layout.kind() == TimeLayout.Kind.DUPLICATES) {
        table.requireOffset();
      }
      // The rows may be ahead of the last commit, and scans end at the stream time's segment.
      table.startAt(TimeLayout.segmentOf(last.getKey()) * layout.segmentMs());
    }
  }

  /** Sets or removes a row, or counts it as dropped if its segment has expired. */
  final void write(byte[] key, long time, long extra, byte @Nullable [] value) {
    if (!tryWrite(key, time, extra, value)) {
      dropCounter.run();
    }
  }

  final boolean tryWrite(byte[] key, long time, long extra, byte @Nullable [] value) {
    Table table = table();
    byte[] row = layout.row(key, time, extra);
    table.checkFits(row.length, value);
    if (time > table.progress.streamTime) {
      table.progress.streamTime = time;
    }
    long live = liveSegment();
    if (live > firstSegment) {
      table.expireBelow(TimeLayout.start(live));
      firstSegment = live;
    }
    if (layout.segment(time) < live) {
      return false;
    }
    table.put(row, value);
    if (layout.indexed()) {
      table.put(layout.indexEntry(row), value == null ? null : EMPTY);
    }
    return true;
  }

  final byte @Nullable [] read(byte[] key, long time, long extra) {
    return time < visible(time) ? null : table().get(layout.row(key, time, extra), committedOnly);
  }

  /** The earliest time, from a given one on, that has not expired. */
  final long visible(long from) {
    return Math.max(from, streamTime() - layout.visibleMs() + 1);
  }

  /** The earliest segment that has not expired whole. */
  final long liveSegment() {
    return layout.segment(streamTime() - layout.retentionMs());
  }

  /** The rows between two keys and two times, all included, by segment and then by key. */
  final Rows byKey(
      @Nullable Bytes firstKey, @Nullable Bytes lastKey, long from, long to, boolean descending) {
    if (RowIterator.isReversed(firstKey, lastKey)) {
      return Rows.NONE;
    }
    byte[] first = firstKey == null ? null : firstKey.get();
    byte[] last = lastKey == null ? null : lastKey.get();
    Table table = table();
    return new SegmentRows(
        layout,
        streamTime(),
        from,
        to,
        descending,
        (start, end) ->
            table
                .scan(layout.rows(first, last, start, end), descending, committedOnly)
                .filter(
                    row -> {
                      long time = layout.time(row);
                      return time >= start && time <= end && layout.hasKeyIn(row, first, last);
                    }));
  }

  /** The rows between two times, both included: by time if there is an index, and else by key. */
  final Rows ofAllKeys(long from, long to, boolean descending) {
    if (!layout.indexed()) {
      return byKey(null, null, from, to, descending);
    }
    Table table = table();
    Rows index =
        new SegmentRows(
            layout,
            streamTime(),
            from,
            to,
            descending,
            (start, end) -> table.scan(layout.indexEntries(start, end), descending, committedOnly));
    return () -> {
      for (var entry = index.next(); entry != null; entry = index.next()) {
        byte[] row = layout.rowOf(entry.getKey());
        byte[] value = table.get(row, committedOnly);
        if (value != null) {
          return Map.entry(row, value);
        }
      }
      return null;
    };
  }

  private long streamTime() {
    return table().streamTime(committedOnly);
  }
}
