package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.lists.Algorithm;
import io.perdure.store.Codec;
import io.perdure.store.LongCursor;
import io.perdure.store.Store;
import io.perdure.tests.support.ChildJvm;
import io.perdure.tests.support.TempPools;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.Spliterator;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What cursors, iterators and spliterators hold, how they split, and when they stop. */
class TraversalTest {
  @AutoClose private final TempPools pools = new TempPools();
  private final Store store = pools.create(TempPools.FAST);
  private final Map<Long, Long> hash = store.hashMap("hash").asMap();
  private final Map<Long, Long> ordered = store.orderedMap("ordered").asMap();
  private final Set<Long> list = store.list("list", Algorithm.PD).asSet();
  private final Map<String, String> strings = store.map("strings", Codec.string(), Codec.string());
  private final NavigableMap<String, String> sorted =
      store.sortedMap("sorted", Codec.string(), Codec.string());

  @ParameterizedTest
  @ValueSource(strings = {"closed", "dropped"})
  void everyStepThrowsOnceTheStructureIsGone(String how) {
    fill(100);
    List<ThrowingCallable> steps = new ArrayList<>();
    for (LongCursor cursor :
        List.of(
            store.hashMap("hash").cursor(),
            store.orderedMap("ordered").range(5, 5),
            store.orderedMap("ordered").descendingCursor(),
            store.list("list", Algorithm.PD).cursor())) {
      assertTrue(cursor.next());
      steps.add(cursor::next);
    }
    List<Collection<?>> views = new ArrayList<>(List.of(list));
    for (Map<?, ?> map :
        List.of(hash, ordered, strings, sorted, sorted.headMap("key 5", true).descendingMap())) {
      views.addAll(List.of(map.keySet(), map.values(), map.entrySet()));
    }
    for (Collection<?> view : views) {
      Iterator<?> begun = view.iterator();
      assertTrue(begun.hasNext());
      Iterator<?> ended = view.iterator();
      ended.forEachRemaining(element -> {});
      // A sorted map does not split.
      Spliterator<?> whole = view.spliterator();
      Spliterator<?> part = Objects.requireNonNullElse(whole.trySplit(), whole);
      steps.addAll(
          List.of(begun::hasNext, begun::next, ended::hasNext, () -> part.tryAdvance(any -> {})));
    }

    if (how.equals("closed")) {
      store.close();
    } else {
      store.structures().forEach(structure -> store.drop(structure.name()));
    }

    for (ThrowingCallable step : steps) {
      assertThatIllegalStateException().isThrownBy(step).withMessageContaining(how);
    }
  }

  @Test
  void aSplitSharesTheKeysOutAndKeepsTheirOrder() {
    fill(1000);
    for (Set<?> keys : List.of(hash.keySet(), ordered.keySet(), list, strings.keySet())) {
      Spliterator<?> rest = keys.spliterator();
      List<Object> seen = new ArrayList<>();
      rest.trySplit().forEachRemaining(seen::add);
      assertThat(seen.size()).isBetween(300, 700);
      rest.forEachRemaining(seen::add);
      assertEquals(new ArrayList<>(keys), seen);
    }
    for (long edge : List.of(Long.MIN_VALUE, Long.MAX_VALUE)) {
      ordered.put(edge, edge);
      list.add(edge);
    }
    for (Set<?> keys : List.of(ordered.keySet(), list, sorted.descendingKeySet())) {
      assertEquals(new ArrayList<>(keys), keys.parallelStream().toList());
    }
  }

  @Test
  void everyWayThroughAMapFitsInASmallHeap() {
    List<String> options =
        List.of("-Xmx24m", "-Djava.util.concurrent.ForkJoinPool.common.parallelism=1");
    try (ChildJvm child =
        ChildJvm.start(
            ChildJvm.command(options, SmallHeap.class, pools.newPath(), pools.newPath()))) {
      assertThat(child.finish()).containsExactly("done");
    }
  }

  /** Goes through values that together take twice its heap. */
  static final class SmallHeap {
    private static final int COUNT = 48;

    public static void main(String[] paths) {
      try (Store store = Store.create(Path.of(paths[0]), TempPools.FAST)) {
        Map<String, byte[]> map = store.map("map", Codec.string(), Codec.bytes());
        for (int i = 0; i < COUNT; i++) {
          map.put("key " + i, new byte[1 << 20]);
          map.put("small " + i, new byte[1]);
        }
        AtomicInteger large = new AtomicInteger();
        map.forEach((key, value) -> large.addAndGet(value.length >> 20));
        assertEquals(COUNT, large.get());
        assertEquals(COUNT, map.values().stream().filter(value -> value.length > 1).count());
        assertEquals(
            COUNT, map.values().parallelStream().filter(value -> value.length > 1).count());
        assertEquals(
            2 * COUNT, map.entrySet().parallelStream().map(Map.Entry::getKey).toList().size());

        Map<String, byte[]> again = store.map("map", Codec.string(), Codec.bytes());
        assertEquals(map, again);
        assertEquals(map.hashCode(), again.hashCode());
        assertFalse(map.entrySet().retainAll(again.entrySet()));
        assertFalse(map.entrySet().retainAll(Collections.unmodifiableMap(again).entrySet()));
        assertFalse(map.containsValue(new byte[2]));
        assertFalse(map.values().removeIf(value -> value.length == 2));
        map.replaceAll((key, value) -> value);
        store.backup(Path.of(paths[1]));

        // An iterator that rests holds neither the value that it gave nor one that it read ahead.
        List<Iterator<byte[]>> resting = new ArrayList<>();
        for (int i = 0; i < COUNT; i++) {
          resting.add(map.values().iterator());
          for (int step = 0; step <= i % 8; step++) {
            resting.getLast().next();
          }
        }
        assertTrue(resting.stream().allMatch(iterator -> iterator.next().length > 0));
      }
      System.out.println("done");
    }
  }

  private void fill(int count) {
    LongStream.range(0, count)
        .forEach(
            key -> {
              hash.put(key, key);
              ordered.put(key, key);
              list.add(key);
              strings.put("key " + key, "value");
              sorted.put("key " + key, "value");
            });
  }
}
