package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The navigable views of the ordered maps, and the sorted map with numbers as its keys. */
@ParameterizedClass
@MethodSource(Subject.NAVIGABLE_MAPS)
class NavigableMapTest {
  @AutoClose private final TempPools pools = new TempPools();
  @Parameter private Subject subject;

  /** So many keys give a tree three levels. Its leaves are wide where they are far apart. */
  @Test
  void agreesWithATreeMapOnRisingFallingScatteredAndExtremeKeys() {
    List<Long> keys =
        Stream.of(
                LongStream.range(0, 7000).boxed(),
                LongStream.range(1, 5000).map(i -> -i << 40).boxed(),
                new SplittableRandom(1).longs(4500).boxed(),
                Keys.EXTREME.stream())
            .flatMap(part -> part)
            .toList();
    new NavigableModel<Long>(subject::openNavigableMap, keys).run(pools);
  }

  @Test
  void aViewOfAViewTakesAndRefusesTheBoundsThatATreeMapDoes() {
    NavigableMap<Long, Long> model = new TreeMap<>();
    Keys.EXTREME.forEach(key -> model.put(key, ~key));
    NavigableMap<Long, Long> map = open();
    map.putAll(model);
    List<UnaryOperator<NavigableMap<Long, Long>>> views = views();
    for (UnaryOperator<NavigableMap<Long, Long>> outer : views) {
      if (agree(outer, model, map)) {
        views.forEach(inner -> agree(inner, outer.apply(model), outer.apply(map)));
      }
    }
  }

  @Test
  void threadsThatPollGetEachEntryOnceAndInOrder() {
    NavigableMap<Long, Long> map = open();
    List<Long> keys = LongStream.range(0, 4000).boxed().toList();
    keys.forEach(key -> map.put(key, ~key));
    Queue<Long> polled = new ConcurrentLinkedQueue<>();
    Threads.run(
        4,
        thread -> {
          NavigableMap<Long, Long> view = thread % 2 == 0 ? map : map.descendingMap();
          List<Long> mine = new ArrayList<>();
          for (var entry = view.pollFirstEntry(); entry != null; entry = view.pollFirstEntry()) {
            assertEquals(~entry.getKey(), entry.getValue());
            mine.add(entry.getKey());
          }
          assertThat(thread % 2 == 0 ? mine : mine.reversed()).isSorted();
          polled.addAll(mine);
        });
    assertEquals(keys, polled.stream().sorted().toList());
    assertEquals(0, map.size());
  }

  /** A search that only read from one end could pass the new key and then miss the old one. */
  @Test
  void theNearestKeyIsNeverMissedWhileItMoves() {
    NavigableMap<Long, Long> map = open();
    long range = 1000;
    for (long key = 1; key <= 300; key++) {
      map.put(-key, 0L);
      map.put(range + key, 0L);
    }
    map.put(0L, ~0L);
    AtomicBoolean moving = new AtomicBoolean(true);
    Threads.run(
        3,
        thread -> {
          if (thread > 0) {
            do {
              Map.Entry<Long, Long> found =
                  thread == 1 ? map.ceilingEntry(0L) : map.floorEntry(range);
              assertNotNull(found);
              assertEquals(~found.getKey(), found.getValue());
            } while (moving.get());
            return;
          }
          try {
            long key = 0;
            for (int step = 0; step < 10_000; step++) {
              long next = (key + 377) % range;
              map.put(next, ~next);
              assertTrue(map.remove(key, ~key));
              key = next;
            }
          } finally {
            moving.set(false);
          }
        });
  }

  private NavigableMap<Long, Long> open() {
    return subject.openNavigableMap(pools.create(2 << 20));
  }

  /** Fails unless both refuse a view or both give the same one, and tells which it was. */
  private static boolean agree(
      UnaryOperator<NavigableMap<Long, Long>> view,
      NavigableMap<Long, Long> model,
      NavigableMap<Long, Long> map) {
    NavigableMap<Long, Long> expected;
    try {
      expected = view.apply(model);
    } catch (IllegalArgumentException outOfRange) {
      assertThrows(IllegalArgumentException.class, () -> view.apply(map));
      return false;
    }
    NavigableMap<Long, Long> actual = view.apply(map);
    assertEquals(List.copyOf(expected.entrySet()), List.copyOf(actual.entrySet()));
    assertEquals(expected.lastEntry(), actual.lastEntry());
    assertEquals(expected.higherKey(0L), actual.higherKey(0L));
    return true;
  }

  /** Every range with its ends among three keys, in both directions. */
  private static List<UnaryOperator<NavigableMap<Long, Long>>> views() {
    List<Long> ends = List.of(Long.MIN_VALUE, 0L, Long.MAX_VALUE);
    List<UnaryOperator<NavigableMap<Long, Long>>> views = new ArrayList<>();
    for (long from : ends) {
      for (boolean withFrom : List.of(false, true)) {
        views.add(map -> map.tailMap(from, withFrom));
        views.add(map -> map.headMap(from, withFrom).descendingMap());
        for (long to : ends) {
          views.add(map -> map.subMap(from, withFrom, to, false));
          views.add(map -> map.descendingMap().subMap(from, withFrom, to, true));
        }
      }
    }
    return views;
  }
}
