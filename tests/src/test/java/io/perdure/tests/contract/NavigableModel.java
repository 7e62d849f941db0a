package io.perdure.tests.contract;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;

/** Takes a navigable map and a {@link TreeMap} through one seeded life, and compares them. */
final class NavigableModel<K extends Comparable<K>> {
  /** Enough entries to take a scan over the end of a leaf and of a cursor's first pages. */
  private static final int SCANNED = 150;

  private final Random random = new Random(1);
  private final NavigableMap<K, Long> model = new TreeMap<>();
  private final Function<Store, NavigableMap<K, Long>> opener;
  private final List<K> keys;
  private NavigableMap<K, Long> map;

  /** The keys are put in the order of their list. */
  NavigableModel(Function<Store, NavigableMap<K, Long>> opener, List<K> keys) {
    this.opener = opener;
    this.keys = keys;
  }

  /** Fills the map, crashes, removes and refills ranges, reopens, and empties it key by key. */
  void run(TempPools pools) {
    Store store = pools.create(TempPools.FAST);
    map = opener.apply(store);
    for (K key : keys) {
      long value = random.nextLong();
      assertEquals(model.put(key, value), map.put(key, value));
      probeNowAndThen();
    }
    store = pools.crash(store);
    compareWhole(store);

    for (int round = 0; round < 4; round++) {
      Function<NavigableMap<K, Long>, NavigableMap<K, Long>> view = anyView(model);
      view.apply(model).clear();
      view.apply(map).clear();
      assertEquals(model.size(), map.size());
      Map<K, Long> batch = new HashMap<>();
      for (int i = 0; i < keys.size() / 8; i++) {
        probeNowAndThen();
        batch.put(anyKey(), random.nextLong());
      }
      model.putAll(batch);
      map.putAll(batch);
    }
    store = pools.reopen(store);
    compareWhole(store);

    List<K> shuffled = new ArrayList<>(keys);
    Collections.shuffle(shuffled, random);
    for (K key : shuffled) {
      assertEquals(model.remove(key), map.remove(key));
      probeNowAndThen();
    }
    compareWhole(pools.reopen(store));
  }

  private void compareWhole(Store store) {
    map = opener.apply(store);
    assertEquals(model.size(), map.size());
    compareScans(model, map, Integer.MAX_VALUE);
    compareScans(model.descendingMap(), map.descendingMap(), Integer.MAX_VALUE);
  }

  /** Compares the map and two views, one inside the other. */
  private void probeNowAndThen() {
    if (random.nextInt(keys.size()) >= 40) {
      return;
    }
    NavigableMap<K, Long> expected = model;
    NavigableMap<K, Long> actual = map;
    for (int depth = 0; depth < 3; depth++) {
      K key = anyKey();
      assertEquals(expected.get(key), actual.get(key));
      assertEquals(expected.lowerEntry(key), actual.lowerEntry(key));
      assertEquals(expected.floorEntry(key), actual.floorEntry(key));
      assertEquals(expected.ceilingEntry(key), actual.ceilingEntry(key));
      assertEquals(expected.higherEntry(key), actual.higherEntry(key));
      assertEquals(expected.lastEntry(), actual.lastEntry());
      compareScans(expected, actual, SCANNED);
      assertEquals(expected.pollFirstEntry(), actual.pollFirstEntry());
      Function<NavigableMap<K, Long>, NavigableMap<K, Long>> view = anyView(expected);
      expected = view.apply(expected);
      actual = view.apply(actual);
    }
  }

  /** A way to narrow or to reverse a view, which the model's view allows. */
  private Function<NavigableMap<K, Long>, NavigableMap<K, Long>> anyView(
      NavigableMap<K, Long> outer) {
    while (true) {
      K from = anyKey();
      K to = anyKey();
      boolean withFrom = random.nextBoolean();
      boolean withTo = random.nextBoolean();
      Function<NavigableMap<K, Long>, NavigableMap<K, Long>> view =
          switch (random.nextInt(6)) {
            case 0 -> whole -> whole.headMap(to, withTo);
            case 1 -> whole -> whole.tailMap(from, withFrom);
            case 2 -> NavigableMap::descendingMap;
            case 3 -> whole -> whole.descendingMap().tailMap(from, withFrom);
            default -> whole -> whole.subMap(from, withFrom, to, withTo);
          };
      try {
        var _ = view.apply(outer);
        return view;
      } catch (IllegalArgumentException outOfRange) {
        // Other bounds are drawn.
      }
    }
  }

  private K anyKey() {
    return keys.get(random.nextInt(keys.size()));
  }

  private void compareScans(Map<K, Long> expected, Map<K, Long> actual, int most) {
    Iterator<Map.Entry<K, Long>> wanted = expected.entrySet().iterator();
    Iterator<Map.Entry<K, Long>> found = actual.entrySet().iterator();
    for (int count = 0; count < most; count++) {
      if (!wanted.hasNext()) {
        assertFalse(found.hasNext());
        return;
      }
      assertTrue(found.hasNext());
      assertEquals(wanted.next(), found.next());
    }
  }
}
