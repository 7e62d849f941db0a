package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.perdure.PoolFullException;
import io.perdure.store.DurableLongMap;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The primitive methods of the maps of longs. */
@ParameterizedClass
@MethodSource(Subject.LONG_MAPS)
class LongMapTest {
  @AutoClose private final TempPools pools = new TempPools();
  @Parameter private Subject subject;

  @Test
  void agreesWithATreeMap() {
    Store store = pools.create(1 << 20);
    DurableLongMap map = open(store);
    Map<Long, Long> model = new TreeMap<>();
    SplittableRandom random = new SplittableRandom(1);
    for (int step = 0; step < 100_000; step++) {
      long key = Keys.pick(random, 30);
      long value = Keys.pick(random, 3);
      long other = Keys.pick(random, 3);
      long old = model.getOrDefault(key, other);
      switch (random.nextInt(9)) {
        case 0 -> assertEquals(model.put(key, value) == null, map.put(key, value));
        case 1 -> {
          model.put(key, value);
          assertEquals(old, map.getAndPut(key, value, other));
        }
        case 2 -> assertEquals(model.putIfAbsent(key, value) == null, map.putIfAbsent(key, value));
        case 3 -> assertEquals(model.replace(key, value) != null, map.replace(key, value));
        case 4 -> assertEquals(model.replace(key, other, value), map.replace(key, other, value));
        case 5 -> assertEquals(model.remove(key) != null, map.remove(key));
        case 6 -> assertEquals(model.remove(key, other), map.remove(key, other));
        case 7 -> {
          model.put(key, ~old);
          assertEquals(~old, map.compute(key, other, found -> ~found));
        }
        default ->
            assertEquals(
                model.merge(key, value, (a, b) -> a - b), map.merge(key, value, (a, b) -> a - b));
      }
      assertEquals(model.containsKey(key), map.containsKey(key));
      assertEquals(model.getOrDefault(key, other), map.getOrDefault(key, other));
      assertEquals(model.size(), map.size());
    }
    model.forEach((key, value) -> assertEquals(value, map.get(key)));
    assertThrows(NoSuchElementException.class, () -> map.get(1000));
    assertEquals(subject.type().family().name(), store.structures().getFirst().kind().name());
  }

  @Test
  void computeAndMergeLoseNoUpdateUnderContention() {
    DurableLongMap map = open(pools.create(subject.linesPerKey() * (4L << 20)));
    int steps = 40_000;
    Threads.run(
        4,
        thread -> {
          for (int step = 0; step < steps; step++) {
            // The threads race for each new key too, and the first sum is the least long.
            map.merge(step / 4 * 2L, Long.MIN_VALUE, (old, value) -> old + 1);
            map.compute(step / 4 * 2 + 1, 100, old -> old + 1);
          }
        });
    assertEquals(steps / 2, map.size());
    for (int key = 0; key < steps / 2; key += 2) {
      assertEquals(Long.MIN_VALUE + 15, map.get(key));
      assertEquals(116, map.get(key + 1));
    }
  }

  @Test
  void aBatchSharesItsPsyncs() {
    Store store = pools.create(subject.linesPerKey() * (4L << 20));
    DurableLongMap map = open(store);
    long[] keys = LongStream.range(0, 20_000).map(i -> i % 15_000).toArray();
    long[] values = LongStream.range(0, 20_000).toArray();
    long[] later = LongStream.range(10_000, 30_000).toArray();
    long psyncs = store.statistics().updatePsyncs();
    // A tree writes new leaves, and then its root. Keys for the leaves that stay share a few more.
    long first = subject.usesBlocks() ? 2 : 1;
    long second = subject.usesBlocks() ? 6 : 1;

    assertEquals(15_000, map.putAll(keys, values));
    assertEquals(psyncs + first, store.statistics().updatePsyncs());
    assertEquals(15_000, map.putAllIfAbsent(later, values));
    assertThat(store.statistics().updatePsyncs() - psyncs - first).isBetween(first, second);
    assertEquals(0, map.putAll(new long[0], new long[0]));
    assertThrows(IllegalArgumentException.class, () -> map.putAll(keys, new long[1]));

    Map<Long, Long> model = new TreeMap<>();
    for (int i = 0; i < values.length; i++) {
      model.put(keys[i], values[i]);
      model.putIfAbsent(later[i], values[i]);
    }
    assertEquals(model, Table.of(map).contents());
    assertEquals(0, store.statistics().searchPsyncs(), "the batches left entries to persist");
    assertEquals(model, Table.of(open(pools.crash(store))).contents());
  }

  @Test
  void aBatchThatFillsThePoolKeepsItsFirstPart() {
    Store store = pools.create(1 << 20);
    long[] keys = LongStream.range(0, 70_000).toArray();
    assertThatThrownBy(() -> open(store).putAll(keys, keys)).isInstanceOf(PoolFullException.class);
    long size = open(store).size();
    assertThat(size).isGreaterThan(subject.usesBlocks() ? 16_000 : 8000);
    assertEquals(
        LongStream.range(0, size).boxed().toList(),
        Table.of(open(pools.crash(store))).contents().keySet().stream().toList());
  }

  private DurableLongMap open(Store store) {
    return subject.openLongMap(store);
  }
}
