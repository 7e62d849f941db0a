package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What holds for every map beyond {@link StructureContractTest}, through their views. */
@ParameterizedClass
@MethodSource(Subject.MAPS)
class MapContractTest {
  @AutoClose private final TempPools pools = new TempPools();
  @Parameter private Subject subject;

  @Test
  void everyOperationAgreesWithATreeMapAcrossClosesAndCrashes() {
    SplittableRandom random = new SplittableRandom(subject.name().hashCode());
    Map<Long, Long> model = new TreeMap<>();
    Store store = pools.create(8 << 20);
    for (int range : List.of(10, 100, 10_000, 10_000, 100, 3000)) {
      Map<Long, Long> map = subject.open(store).asMap();
      for (int step = 0; step < 10_000; step++) {
        Function<Map<Long, Long>, Object> operation = operation(random, range);
        assertEquals(operation.apply(model), operation.apply(map));
        assertEquals(model.size(), map.size());
      }
      store = range == 100 ? pools.reopen(store) : pools.crash(store);
      assertEquals(model, subject.open(store).contents());
    }
  }

  @Test
  void anUncontendedUpdateMakesAtMostTwoPsyncsBesidesARebuildAndASearchNone() {
    Store store = pools.create(1 << 20);
    Map<Long, Long> map = subject.open(store).asMap();
    SplittableRandom random = new SplittableRandom(1);
    for (int step = 0; step < 2000; step++) {
      Map<Long, Long> before = Map.copyOf(map);
      long psyncs = store.statistics().updatePsyncs();
      Object answer = operation(random, 40).apply(map);
      assertThat(store.statistics().updatePsyncs() - psyncs)
          .as("step %d, which gave %s", step, answer)
          .isBetween(before.equals(map) ? 0L : 1L, subject.usesBlocks() ? 4L : 2L);
    }
    assertEquals(0, store.statistics().searchPsyncs());
  }

  @Test
  void computeAndMergeLoseNoUpdateUnderContention() {
    Store store = pools.create(4 << 20);
    ConcurrentMap<Long, Long> map = subject.open(store).asMap();
    int steps = 15_000;
    LongAdder taken = new LongAdder();
    Threads.run(
        4,
        thread -> {
          for (long step = 0; step < steps; step++) {
            map.merge(step % 2, 1L, Long::sum);
            map.compute(step % 2, (key, old) -> old == null ? 1 : old + 1);
            if (step % 7 == thread) {
              Long sum = map.remove(step % 2);
              taken.add(sum == null ? 0 : sum);
            }
          }
        });
    Map<Long, Long> left = subject.open(pools.crash(store)).contents();
    left.values().forEach(taken::add);
    assertEquals(4L * 2 * steps, taken.sum());
  }

  @Test
  void noKeyGoesMissingWhileThreadsGrowAndShrinkTheMap() {
    Store store = pools.create(TempPools.FAST);
    Table table = subject.open(store);
    ConcurrentMap<Long, Long> map = table.asMap();
    int each = 10_000;
    Threads.run(
        4,
        thread -> {
          for (long i = 0; i < each; i++) {
            assertNull(map.put(4 * i + thread, i));
            assertEquals(i / 2, map.get(4 * (i / 2) + thread));
          }
          for (long i = 0; i < each - 100; i++) {
            assertEquals(i, map.remove(4 * i + thread));
            assertEquals(i + 1, map.get(4 * (i + 1) + thread));
          }
        });
    Map<Long, Long> expected = new TreeMap<>();
    for (long key = 4L * (each - 100); key < 4L * each; key++) {
      expected.put(key, key / 4);
    }
    assertEquals(expected, table.contents());
    assertEquals(expected.size(), map.size());
    assertEquals(expected, subject.open(pools.reopen(store)).contents());
  }

  @Test
  void aFunctionThatThrowsChangesNothing() {
    Store store = pools.create(1 << 20);
    Map<Long, Long> map = subject.open(store).asMap();
    map.put(1L, 0L);
    assertThatThrownBy(() -> map.compute(1L, (key, old) -> key / old))
        .isInstanceOf(ArithmeticException.class);
    assertThatThrownBy(() -> map.merge(1L, 5L, (old, value) -> value / old))
        .isInstanceOf(ArithmeticException.class);
    assertThatThrownBy(() -> map.computeIfAbsent(0L, key -> 1 / key))
        .isInstanceOf(ArithmeticException.class);
    Store reopened = pools.reopen(store);
    assertEquals(false, reopened.recovery().recovered());
    assertEquals(Map.of(1L, 0L), subject.open(reopened).contents());
  }

  /** Values come from a small range, so that conditional updates often hit. */
  private static Function<Map<Long, Long>, Object> operation(RandomGenerator random, int range) {
    long key = Keys.pick(random, range);
    long value = Keys.pick(random, 3);
    long expected = Keys.pick(random, 3);
    return switch (random.nextInt(12)) {
      case 0 -> map -> map.get(key);
      case 1 -> map -> map.containsKey(key);
      case 2 -> map -> map.put(key, value);
      case 3 -> map -> map.putIfAbsent(key, value);
      case 4 -> map -> map.replace(key, value);
      case 5 -> map -> map.replace(key, expected, value);
      case 6 -> map -> map.remove(key);
      case 7 -> map -> map.remove(key, expected);
      case 8 -> map -> map.computeIfAbsent(key, same -> value);
      case 9 -> map -> map.computeIfPresent(key, (same, old) -> old == expected ? null : -old);
      case 10 -> map -> map.compute(key, (same, old) -> old == null ? (Long) value : null);
      default -> map -> map.merge(key, value, (old, same) -> old == expected ? null : old + same);
    };
  }
}
