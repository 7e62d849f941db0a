package io.perdure.store;

import java.util.concurrent.ConcurrentNavigableMap;
import org.jspecify.annotations.Nullable;

/**
 * A map that is sorted by the bytes of its keys, taken as unsigned. Its ranges and its descending
 * form are views, and {@code clear()} on a range removes it with a few psyncs.
 *
 * {@snippet :
 * DurableSortedMap<String, Long> visits = store.sortedMap("visits", Codec.string(), Codec.longs());
 * visits.put("ada/2026-03-01", 7L);
 * visits.prefixMap("ada/").forEach((day, count) -> System.out.println(day + " " + count));
 * visits.headMap("b").clear();
 * }
 *
 * <p>The methods that find a nearest key, such as {@code ceilingEntry}, are atomic. The {@code
 * poll} methods find an entry and then remove it, so no two threads get the same one. The size of a
 * range is found by reading its keys.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public sealed interface DurableSortedMap<K, V> extends ConcurrentNavigableMap<K, V>
    permits SortedMapView {
  /** Returns a view of the keys whose bytes begin with those of {@code prefix}. */
  ConcurrentNavigableMap<K, V> prefixMap(K prefix);

  /**
   * Returns a view of the keys, which are {@linkplain Codec#record records} or {@linkplain
   * Codec#tuple tuples}, whose first components are equal to these.
   *
   * @throws UnsupportedOperationException if the keys have another codec
   */
  ConcurrentNavigableMap<K, V> startingWith(@Nullable Object... components);
}
