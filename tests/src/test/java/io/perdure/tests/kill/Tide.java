package io.perdure.tests.kill;

import static java.util.stream.Collectors.toMap;

import io.perdure.engine.type.Family;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.stream.LongStream;

/**
 * Keys from 1 on that come into a map, change and go again, all together. They far outnumber the
 * other keys, so the leaves that those lie in split and merge all the time.
 *
 * <p>Each key's value is its sum with a <em>version</em>, and version 0 means that it is absent.
 */
final class Tide {
  static final int MOST_KEYS = 1600;

  /** A map of release 1.0 has no leaves, and takes psyncs for each key of a batch. */
  private static final int KEYS_IN_OLD_MAP = 50;

  private final Subject subject;
  private final int keys;
  private final Signals signals;
  private final Ledger.Word acknowledged;
  private final Ledger.Word intended;

  Tide(Subject subject, Ledger ledger, Signals signals) {
    this.subject = subject;
    this.keys = subject.usesBlocks() ? MOST_KEYS : KEYS_IN_OLD_MAP;
    this.signals = signals;
    this.acknowledged = ledger.next();
    this.intended = ledger.next();
  }

  /** The view that {@link #turn} takes, which is navigable if the map has an order. */
  Map<Long, Long> open(Store store) {
    return subject.type().family() == Family.ORDERED
        ? subject.openOrderedMap(store).asNavigableMap()
        : subject.open(store).asMap();
  }

  /**
   * Finishes the change that a crash has cut short, or else makes a new one.
   *
   * @param unique a number that has never been used
   */
  void turn(Map<Long, Long> map, long unique) {
    if (intended.get() == acknowledged.get()) {
      intended.set(acknowledged.get() == 0 || unique % 4 == 0 ? unique : 0);
    }
    long version = intended.get();
    if (version != 0) {
      Map<Long, Long> batch = keys().boxed().collect(toMap(key -> key, key -> key + version));
      signals.inBatch(() -> map.putAll(batch));
    } else if (map instanceof NavigableMap<Long, Long> ordered) {
      signals.inBatch(ordered.subMap(1L, true, (long) keys, true)::clear);
    } else {
      keys().forEach(map::remove);
    }
    acknowledged.set(version);
  }

  /** Takes these keys out of what the map holds. */
  Claim claim(Map<Long, Long> contents) {
    Set<Long> found = new HashSet<>();
    keys()
        .forEach(
            key -> {
              Long value = contents.remove(key);
              found.add(value == null ? 0 : value - key);
            });
    return new Claim(
        () -> found.stream().allMatch(each -> each == acknowledged.get() || each == intended.get()),
        () ->
            "in %s, the tide has the versions %s, but %d was acknowledged and %d under way"
                .formatted(subject, found, acknowledged.get(), intended.get()));
  }

  private LongStream keys() {
    return LongStream.rangeClosed(1, keys);
  }
}
