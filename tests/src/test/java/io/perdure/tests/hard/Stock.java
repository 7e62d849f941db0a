package io.perdure.tests.hard;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import java.util.Map;
import java.util.stream.LongStream;

/** Every so many of the keys from 1 on, each with its complement, in all the maps of blocks. */
record Stock(int keys, int step) {
  /** About 3 MB. */
  static final Stock WHOLE = new Stock(3000, 1);

  static final Stock TENTH = new Stock(WHOLE.keys, 10);

  Map<Long, Long> entries() {
    return LongStream.rangeClosed(1, keys / step)
        .boxed()
        .collect(toMap(index -> index * step, index -> ~(index * step)));
  }

  Store putInto(Store store) {
    Map<Long, Long> entries = entries();
    Subject.blockMaps().forEach(map -> map.open(store).asMap().putAll(entries));
    return store;
  }

  /** Removes the keys that lie between its own, one by one. */
  Store leaveIn(Store store) {
    for (Subject map : Subject.blockMaps()) {
      Table table = map.open(store);
      LongStream.rangeClosed(1, keys).filter(key -> key % step != 0).forEach(table::remove);
    }
    return store;
  }

  /** Fails unless each map has just these entries. */
  void assertHeldBy(Store store) {
    Subject.blockMaps().forEach(map -> assertHeldBy(map.open(store)));
  }

  void assertHeldBy(Table table) {
    Map<Long, Long> entries = entries();
    assertThat(table.size()).isEqualTo(entries.size());
    assertThat(table.contents().entrySet())
        .hasSameSizeAs(entries.entrySet())
        .allMatch(entries.entrySet()::contains);
    assertFoundIn(table);
  }

  /** Looks each key up. */
  void assertFoundIn(Table table) {
    assertThat(entries().keySet()).allMatch(key -> table.getOrDefault(key, 0) == ~key);
  }
}
