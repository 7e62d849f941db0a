package io.perdure.benchmarks.loads;

import io.perdure.lists.Algorithm;
import io.perdure.lists.Search;
import io.perdure.store.DurableLongMap;
import io.perdure.store.DurableLongSet;
import io.perdure.store.DurableOrderedMap;
import io.perdure.store.Store;
import java.util.Arrays;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.Blackhole;

/**
 * Every primitive operation of a structure in turn, for JMH's GC profiler. A pass has at most 20,
 * so one that makes a single object shows as 0.8 bytes for each.
 */
public class HeapLoad {
  private static final int KEYS = 16;

  /** Beyond the cache of {@code Long.valueOf}, which would hide boxing. */
  private static final long FIRST = 1L << 40;

  private static final long PRESENT = FIRST + KEYS;
  private static final long ABSENT = PRESENT + 1;

  @Benchmark
  @OperationsPerInvocation(17)
  public void list(Lists state, Blackhole sink) {
    DurableLongSet list = state.bySearch[0];
    sink.consume(list.add(ABSENT, FIRST));
    sink.consume(list.add(ABSENT));
    sink.consume(list.remove(ABSENT));
    sink.consume(list.remove(ABSENT));
    sink.consume(list.getOrDefault(ABSENT, FIRST));
    for (DurableLongSet view : state.bySearch) {
      sink.consume(view.contains(PRESENT));
      sink.consume(view.contains(ABSENT));
      sink.consume(view.get(PRESENT));
    }
  }

  @Benchmark
  @OperationsPerInvocation(16)
  public void hash(Maps state, Blackhole sink) {
    common(state.hash, sink);
  }

  @Benchmark
  @OperationsPerInvocation(20)
  public void ordered(Maps state, Blackhole sink) {
    common(state.ordered, sink);
    sink.consume(state.ordered.firstKey());
    sink.consume(state.ordered.lastKey());
    sink.consume(state.ordered.floorKey(ABSENT));
    sink.consume(state.ordered.ceilingKey(ABSENT));
  }

  private static void common(DurableLongMap map, Blackhole sink) {
    sink.consume(map.containsKey(PRESENT));
    sink.consume(map.get(PRESENT));
    sink.consume(map.getOrDefault(ABSENT, FIRST));
    sink.consume(map.put(ABSENT, FIRST));
    sink.consume(map.put(ABSENT, FIRST + 1));
    sink.consume(map.getAndPut(ABSENT, FIRST + 2, FIRST));
    sink.consume(map.putIfAbsent(ABSENT, FIRST));
    sink.consume(map.replace(ABSENT, FIRST + 3));
    sink.consume(map.replace(ABSENT, FIRST + 3, FIRST));
    sink.consume(map.remove(ABSENT, FIRST));
    sink.consume(map.remove(ABSENT));
    sink.consume(map.putIfAbsent(ABSENT, FIRST));
    sink.consume(map.compute(ABSENT, FIRST, value -> value + 1));
    sink.consume(map.merge(ABSENT, 1, Long::sum));
    sink.consume(map.remove(ABSENT));
    sink.consume(map.size());
  }

  /** A list, seen through each search in turn; with no choice, four times through its own. */
  @State(Scope.Thread)
  public static class Lists {
    @Param public Algorithm algorithm;

    private Store store;
    private DurableLongSet[] bySearch;

    @Setup
    public void open() {
      store = Scratch.emulatedStore();
      bySearch =
          Arrays.stream(Search.values())
              .map(search -> algorithm.hasSearchVariants() ? search : algorithm.defaultSearch())
              .map(search -> store.list("list", algorithm, search))
              .toArray(DurableLongSet[]::new);
      for (long i = 0; i < KEYS; i++) {
        bySearch[0].add(FIRST + 2 * i, FIRST);
      }
    }

    @TearDown
    public void close() {
      store.close();
    }
  }

  /** The two maps of longs. */
  @State(Scope.Thread)
  public static class Maps {
    private Store store;
    private DurableLongMap hash;
    private DurableOrderedMap ordered;

    @Setup
    public void open() {
      store = Scratch.emulatedStore();
      hash = store.hashMap("hash");
      ordered = store.orderedMap("ordered");
      for (long i = 0; i < KEYS; i++) {
        hash.put(FIRST + 2 * i, FIRST);
        ordered.put(FIRST + 2 * i, FIRST);
      }
    }

    @TearDown
    public void close() {
      store.close();
    }
  }
}
