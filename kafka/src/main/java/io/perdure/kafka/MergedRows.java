package io.perdure.kafka;

import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows of a pool as the writes in a buffer change them. Both come in the same order. */
final class MergedRows implements Rows {
  private final Rows committed;
  private final Iterator<WriteBuffer.Write> writes;
  private final int direction;

  private Map.@Nullable Entry<byte[], byte[]> row;
  private WriteBuffer.@Nullable Write write;

  MergedRows(Rows committed, Iterator<WriteBuffer.Write> writes, boolean descending) {
    this.committed = committed;
    this.writes = writes;
    this.direction = descending ? -1 : 1;
  }

  @Override
  public Map.@Nullable Entry<byte[], byte[]> next() {
    while (true) {
      Map.Entry<byte[], byte[]> nextRow = row != null ? row : committed.next();
      WriteBuffer.Write nextWrite = write == null && writes.hasNext() ? writes.next() : write;
      if (nextWrite == null) {
        row = null;
        return nextRow;
      }
      int order =
          nextRow == null ? 1 : direction * Arrays.compareUnsigned(nextRow.getKey(), nextWrite.key);
      row = order > 0 ? nextRow : null;
      write = order < 0 ? nextWrite : null;
      if (order < 0) {
        return nextRow;
      }
      byte[] value = nextWrite.value;
      if (value != null) {
        return Map.entry(nextWrite.key.clone(), value.clone());
      }
    }
  }
}
