package io.perdure.store;

import io.perdure.engine.structure.Cursor;
import io.perdure.engine.structure.OrderedMap;
import io.perdure.engine.structure.SortedBytes;
import io.perdure.engine.structure.Structure;
import io.perdure.store.Rows.Row;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a map that is sorted by its encoded keys, as a {@link NavigableView} needs them.
 */
interface SortedRows<K, V> {
  Structure structure();

  Codec<K> keys();

  Supplier<@Nullable Row<K, V>> scan(Span span, boolean descending, boolean wantValues);

  /** The first row of a span, or its last; null if it has none. */
  @Nullable Row<K, V> nearest(Span span, boolean last, boolean wantValue);

  void removeAll(Span span);

  /** The rows of a sorted map of bytes. */
  record OfBytes<K, V>(SortedBytes map, CodecRows<K, V> rows) implements SortedRows<K, V> {
    @Override
    public Structure structure() {
      return rows.structure();
    }

    @Override
    public Codec<K> keys() {
      return rows.keys();
    }

    @Override
    public Supplier<@Nullable Row<K, V>> scan(Span span, boolean descending, boolean wantValues) {
      return rows.rows(map.cursor(span.from(), span.to(), descending, wantValues));
    }

    @Override
    public @Nullable Row<K, V> nearest(Span span, boolean last, boolean wantValue) {
      byte[][] found = map.nearest(span.from(), span.to(), last, wantValue);
      return found == null ? null : rows.row(found[0], found[1]);
    }

    @Override
    public void removeAll(Span span) {
      map.removeAll(span.from(), span.to());
    }
  }

  /**
   * The rows of an ordered map of longs. A bound is a key of {@link Codec#longs}, or just above
   * one.
   */
  record OfLongs(OrderedMap structure) implements SortedRows<Long, Long> {
    @Override
    public Codec<Long> keys() {
      return Codec.longs();
    }

    @Override
    public Supplier<@Nullable Row<Long, Long>> scan(
        Span span, boolean descending, boolean wantValues) {
      long[] ends = ends(span);
      return new LongRows(structure)
          .rows(
              descending
                  ? Cursor.descending(structure, ends[1], ends[0])
                  : new Cursor(structure, ends[0], ends[1]));
    }

    @Override
    public @Nullable Row<Long, Long> nearest(Span span, boolean last, boolean wantValue) {
      long[] ends = ends(span);
      long[] found = structure.nearestEntry(ends[last ? 1 : 0], !last);
      return found == null || found[0] < ends[0] || found[0] > ends[1]
          ? null
          : new LongRows.LongRow(structure, found[0], found[1]);
    }

    @Override
    public void removeAll(Span span) {
      long[] ends = ends(span);
      structure.removeAll(ends[0], ends[1]);
    }

    /** The least and the greatest key of a span, which are the wrong way round if it is empty. */
    private long[] ends(Span span) {
      byte[] from = span.from();
      byte[] to = span.to();
      long first = key(from);
      long last = to == null ? Long.MAX_VALUE : key(to);
      int skipsFirst = from.length > Long.BYTES ? 1 : 0;
      int skipsLast = to != null && to.length == Long.BYTES ? 1 : 0;
      return (skipsFirst == 1 && first == Long.MAX_VALUE)
              || (skipsLast == 1 && last == Long.MIN_VALUE)
          ? new long[] {1, 0}
          : new long[] {first + skipsFirst, last - skipsLast};
    }

    private long key(byte[] bound) {
      return keys().decode(Arrays.copyOf(bound, Long.BYTES));
    }
  }
}
