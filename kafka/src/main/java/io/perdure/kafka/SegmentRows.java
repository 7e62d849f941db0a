package io.perdure.kafka;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A scan of a span of time, which is one scan for each of its segments up to the stream time. */
final class SegmentRows implements Rows {
  /** Begins the scan between two times of one segment, both included. */
  interface Scanner {
    Rows scan(long from, long to);
  }

  private final TimeLayout layout;
  private final long from;
  private final long to;
  private final boolean descending;
  private final Scanner scanner;

  private long firstLeft;
  private long lastLeft;
  private Rows present = NONE;

  SegmentRows(
      TimeLayout layout, long streamTime, long from, long to, boolean descending, Scanner scanner) {
    this.layout = layout;
    // Kafka has no window that starts before zero.
    this.from = Math.max(0, from);
    this.to = to;
    this.descending = descending;
    this.scanner = scanner;
    this.firstLeft = layout.segment(this.from);
    this.lastLeft = to < this.from ? -1 : layout.segment(Math.min(to, streamTime));
  }

  @Override
  public Map.@Nullable Entry<byte[], byte[]> next() {
    Map.Entry<byte[], byte[]> row = present.next();
    while (row == null && firstLeft <= lastLeft) {
      long start = (descending ? lastLeft-- : firstLeft++) * layout.segmentMs();
      present =
          scanner.scan(Math.max(from, start), start + Math.min(to - start, layout.segmentMs() - 1));
      row = present.next();
    }
    return row;
  }
}
