package io.perdure.tests.dax;

import io.perdure.lists.Algorithm;
import io.perdure.store.Codec;
import io.perdure.store.DurableLongMap;
import io.perdure.store.DurableLongSet;
import io.perdure.store.LongCursor;
import io.perdure.store.Store;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

/** Any structure, seen as a map of longs. A list's {@code put} keeps a value that is there. */
record LongMapView(
    BiConsumer<Long, Long> put, LongConsumer remove, Supplier<Map<Long, Long>> contents) {
  static final int LISTS = Algorithm.values().length;
  static final int COUNT = LISTS + 4;

  /** A list of each algorithm, then the four maps. */
  static List<LongMapView> allIn(Store store) {
    List<LongMapView> all = new ArrayList<>();
    for (Algorithm algorithm : Algorithm.values()) {
      DurableLongSet list = store.list(algorithm.toString(), algorithm);
      all.add(new LongMapView(list::add, list::remove, () -> read(list.cursor())));
    }
    for (DurableLongMap map : List.of(store.hashMap("hash"), store.orderedMap("ordered"))) {
      all.add(new LongMapView(map::put, map::remove, () -> read(map.cursor())));
    }
    all.add(of(store.map("strings", Codec.string(), Codec.string())));
    all.add(of(store.sortedMap("sorted", Codec.string(), Codec.string())));
    return all;
  }

  private static LongMapView of(Map<String, String> strings) {
    return new LongMapView(
        (key, value) -> strings.put(key.toString(), text(value)),
        key -> strings.remove(Long.toString(key)),
        () -> read(strings));
  }

  private static Map<Long, Long> read(LongCursor cursor) {
    Map<Long, Long> contents = new HashMap<>();
    while (cursor.next()) {
      contents.put(cursor.key(), cursor.value());
    }
    return contents;
  }

  private static Map<Long, Long> read(Map<String, String> strings) {
    Map<Long, Long> contents = new HashMap<>();
    strings.forEach(
        (key, text) -> {
          long value = Long.parseLong(text.substring(0, text.indexOf(' ')));
          Checks.equal(text(value), text, "the string under " + key);
          contents.put(Long.valueOf(key), value);
        });
    return contents;
  }

  /** From part of a cache line to several, so that a torn value shows. */
  private static String text(long value) {
    return (value + " ").repeat(1 + (int) (value % 100));
  }
}
