package io.perdure.store;

import io.perdure.engine.structure.Structure;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The rows of a span of a sorted map, in one direction. */
record SpanRows<K, V>(SortedRows<K, V> sorted, Span span, boolean descending)
    implements Rows<K, V> {
  @Override
  public Structure structure() {
    return sorted.structure();
  }

  /** Only a whole map has a counter. */
  @Override
  public long size() {
    if (span.isAll()) {
      return structure().size();
    }
    structure().checkOpen();
    long count = 0;
    for (Supplier<@Nullable Row<K, V>> rows = sorted.scan(span, false, false);
        rows.get() != null; ) {
      count++;
    }
    return count;
  }

  @Override
  public boolean isEmpty() {
    return sorted.nearest(span, false, false) == null;
  }

  @Override
  public boolean hasOrders() {
    return false;
  }

  @Override
  public void clear() {
    structure().checkOpen();
    sorted.removeAll(span);
  }

  @Override
  public Supplier<@Nullable Row<K, V>> scan(long first, long last, boolean wantValues) {
    return sorted.scan(span, descending, wantValues);
  }
}
