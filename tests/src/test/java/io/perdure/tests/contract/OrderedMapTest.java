package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.common.collect.ImmutableList;
import io.perdure.store.DurableOrderedMap;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.util.List;
import java.util.NavigableMap;
import java.util.NoSuchElementException;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Floor, ceiling and ranges in both directions. */
@ParameterizedClass
@MethodSource(Subject.ORDERED_MAPS)
class OrderedMapTest {
  @AutoClose private final TempPools pools = new TempPools();
  @Parameter private Subject subject;

  @Test
  void navigationAgreesWithATreeMapAcrossClosesAndCrashes() {
    SplittableRandom random = new SplittableRandom(1);
    NavigableMap<Long, Long> model = new TreeMap<>();
    Store store = pools.create(2 << 20);
    for (int putPercent : List.of(0, 90, 50, 5, 70, 0)) {
      DurableOrderedMap map = subject.openOrderedMap(store);
      for (int step = 0; step < 10_000; step++) {
        assertNavigates(model, map, Keys.pick(random, 3000), random);
        long key = Keys.pick(random, 3000);
        if (random.nextInt(100) < putPercent) {
          assertEquals(model.put(key, (long) step) == null, map.put(key, step));
        } else {
          assertEquals(model.remove(key) != null, map.remove(key));
        }
        if (model.isEmpty() && step > 100) {
          break;
        }
      }
      assertEquals(List.copyOf(model.entrySet()), List.copyOf(map.asMap().entrySet()));
      assertEquals(
          List.copyOf(model.descendingMap().entrySet()),
          ImmutableList.copyOf(Table.entries(map.descendingCursor())));
      store = putPercent > 50 ? pools.crash(store) : pools.reopen(store);
    }
  }

  @Test
  void aRangeIncludesBothEndsAndMayBeEmpty() {
    DurableOrderedMap map = subject.openOrderedMap(pools.create(1 << 20));
    Keys.EXTREME.forEach(key -> map.put(key, key));
    for (long first : Keys.EXTREME) {
      for (long last : Keys.EXTREME) {
        assertThat(Table.collect(Table.entries(map.range(first, last))).keySet())
            .containsExactlyElementsOf(
                Keys.EXTREME.stream().filter(key -> first <= key && key <= last).toList());
        assertEquals(
            ImmutableList.copyOf(Table.entries(map.range(first, last))).reverse(),
            ImmutableList.copyOf(Table.entries(map.descendingRange(last, first))));
      }
    }
    assertFalse(map.range(2, 63).next());
    assertFalse(map.descendingRange(63, 2).next());
  }

  @Test
  void floorAndCeilingNeverPassASteadyKeyWhileOthersComeAndGo() {
    DurableOrderedMap map = subject.openOrderedMap(pools.create(4 << 20));
    int gap = 100;
    int range = 20 * gap;
    for (int key = 0; key <= range; key += gap) {
      map.put(key, key);
    }
    Threads.run(
        4,
        thread -> {
          SplittableRandom random = new SplittableRandom(thread);
          for (int step = 0; step < 60_000; step++) {
            // Sweeps fill and empty whole pages of the index.
            int swept = (step + 7 * thread) % range;
            if (swept % gap != 0 && step / range % 2 == 0) {
              map.put(swept, swept);
            } else if (swept % gap != 0) {
              map.remove(swept);
            }
            long key = random.nextInt(range);
            long below = key - key % gap;
            long floor = map.floorKey(key);
            long ceiling = map.ceilingKey(key);
            assertTrue(below <= floor && floor <= key && key <= ceiling && ceiling <= below + gap);
            assertEquals(below, map.get(below));
          }
        });
  }

  private static void assertNavigates(
      NavigableMap<Long, Long> model, DurableOrderedMap map, long key, SplittableRandom random) {
    Long floor = model.floorKey(key);
    Long ceiling = model.ceilingKey(key);
    assertEquals(floor == null ? 77 : floor, map.floorKeyOrDefault(key, 77));
    assertEquals(ceiling == null ? 77 : ceiling, map.ceilingKeyOrDefault(key, 77));
    assertGives(floor, () -> map.floorKey(key));
    assertGives(ceiling, () -> map.ceilingKey(key));
    assertGives(model.ceilingKey(Long.MIN_VALUE), map::firstKey);
    assertGives(model.floorKey(Long.MAX_VALUE), map::lastKey);
    if (random.nextInt(20) == 0) {
      long last = Math.max(key, Keys.pick(random, 3000));
      assertEquals(
          List.copyOf(model.subMap(key, true, last, true).entrySet()),
          ImmutableList.copyOf(Table.entries(map.range(key, last))));
      assertEquals(
          List.copyOf(model.subMap(key, true, last, true).descendingMap().entrySet()),
          ImmutableList.copyOf(Table.entries(map.descendingRange(last, key))));
    }
  }

  private static void assertGives(Long expected, LongSupplier actual) {
    if (expected == null) {
      assertThrows(NoSuchElementException.class, actual::getAsLong);
    } else {
      assertEquals(expected, actual.getAsLong());
    }
  }
}
