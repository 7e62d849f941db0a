package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.perdure.Durability;
import io.perdure.store.DurableLongMap;
import io.perdure.store.DurableLongSet;
import io.perdure.store.DurableOrderedMap;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.tests.support.ChildJvm;
import io.perdure.tests.support.ListConfiguration;
import io.perdure.tests.support.TempPools;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.function.LongConsumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/**
 * Primitive operations allocate nothing on the Java heap. They run in a JVM of their own, where no
 * other test has shaped the compiled code.
 */
class HeapAllocationTest {
  private static final int MOST_ROUNDS = 2000;
  private static final int STEPS = 2000;

  @AutoClose private final TempPools pools = new TempPools();

  @Test
  void primitiveOperationsAllocateNothing() {
    List<String> command =
        ChildJvm.command(List.of("-XX:TieredStopAtLevel=4"), Child.class, pools.newPath());
    try (ChildJvm child = ChildJvm.start(command)) {
      List<String> lines = child.finish();
      assertThat(lines.getFirst()).startsWith("boxing ").doesNotEndWith(" 0");
      assertThat(lines.subList(1, lines.size()))
          .hasSize(TempPools.ALLOCATORS.size() * (ListConfiguration.all().size() + 3))
          .allMatch(line -> line.endsWith(" 0"));
    }
  }

  /** Prints the bytes that a round of operations on each structure allocates once it is warm. */
  static final class Child {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private Child() {}

    public static void main(String[] arguments) {
      ChildJvm.haltWithParent();
      Object[] box = new Object[1];
      System.out.println("boxing " + allocated(key -> box[0] = key + 1000));
      for (String allocator : TempPools.ALLOCATORS) {
        StoreOptions options =
            StoreOptions.defaults().durability(Durability.EMULATED).allocator(allocator);
        try (Store store = Store.create(Path.of(arguments[0] + allocator), options)) {
          for (ListConfiguration configuration : ListConfiguration.all()) {
            DurableLongSet list = configuration.open(store);
            report(allocator + " " + configuration, key -> exercise(list, key));
          }
          DurableLongMap hash = store.hashMap("hash");
          DurableOrderedMap ordered = store.orderedMap("ordered");
          report(allocator + " hash", key -> exercise(hash, key));
          report(allocator + " ordered", key -> exercise(ordered, key));
          report(allocator + " navigation", key -> navigate(ordered, key));
        }
      }
    }

    private static void report(String name, LongConsumer step) {
      long bytes = -1;
      for (int round = 0; round < MOST_ROUNDS && bytes != 0; round++) {
        bytes = allocated(step);
      }
      System.out.println(name + " " + bytes);
    }

    private static long allocated(LongConsumer step) {
      long before = THREADS.getCurrentThreadAllocatedBytes();
      for (long i = 0; i < STEPS; i++) {
        step.accept(i % 50);
      }
      return THREADS.getCurrentThreadAllocatedBytes() - before;
    }

    private static void exercise(DurableLongSet list, long key) {
      list.remove(key);
      list.contains(key);
      list.add(key, key);
      list.add(key);
      list.get(key);
      list.getOrDefault(key + 1, 0);
    }

    private static void exercise(DurableLongMap map, long key) {
      map.remove(key);
      map.containsKey(key);
      map.putIfAbsent(key, 1);
      map.remove(key, 1);
      map.put(key, 2);
      map.getAndPut(key, 3, 0);
      map.replace(key, 4);
      map.replace(key, 4, 5);
      map.compute(key, 0, old -> old + 1);
      map.merge(key, 1, Long::sum);
      map.get(key);
      map.size();
    }

    private static void navigate(DurableOrderedMap map, long key) {
      map.firstKey();
      map.lastKey();
      map.floorKeyOrDefault(key - 10, 0);
      map.ceilingKeyOrDefault(key + 10, 0);
    }
  }
}
