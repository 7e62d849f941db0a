package io.perdure.store;

import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.SortedBytes;
import java.util.concurrent.ConcurrentNavigableMap;
import org.jspecify.annotations.Nullable;

/** The whole of a sorted map of bytes. */
final class SortedMapView<K, V> extends NavigableView<K, V> implements DurableSortedMap<K, V> {
  SortedMapView(ByteMap map, Codec<K> keys, Codec<V> values) {
    super(
        new CodecMap<>(map, keys, values),
        new SortedRows.OfBytes<>((SortedBytes) map, new CodecRows<>(map, keys, values)),
        Span.ALL,
        false);
  }

  @Override
  public ConcurrentNavigableMap<K, V> prefixMap(K prefix) {
    return narrowed(Span.startingWith(encode(prefix)));
  }

  @Override
  public ConcurrentNavigableMap<K, V> startingWith(@Nullable Object... components) {
    if (!(sorted.keys() instanceof CompoundCodec<K> compound)) {
      throw new UnsupportedOperationException(
          "only records and tuples have components: use prefixMap for keys that are "
              + Codecs.schemaOf(sorted.keys()));
    }
    return narrowed(Span.startingWith(compound.encodeFirst(components)));
  }
}
