package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.perdure.Durability;
import io.perdure.PoolFullException;
import io.perdure.lists.Algorithm;
import io.perdure.store.Codec;
import io.perdure.store.DurableLongMap;
import io.perdure.store.DurableLongSet;
import io.perdure.store.DurableOrderedMap;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.store.ValueReader;
import io.perdure.tests.support.ChildJvm;
import io.perdure.tests.support.ListConfiguration;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/**
 * Primitive operations allocate nothing on the Java heap, not even now and then. A JVM of its own
 * runs one script twice, each time on new pools. The first run is short, and only loads classes and
 * links call sites. In the second, every byte that any operation allocates counts.
 *
 * <p>Two things do allocate, and are left out: the first use of a pool, which makes the thread's
 * guard and its cache of free lines, and running out of room in a pool that can grow. Besides, the
 * arrays that a guard keeps for trees of blocks grow up to a limit, and a large hash map makes its
 * hints once. So the stretch of a tree is repeated a few times, and must come to allocate nothing.
 */
class HeapAllocationTest {
  /**
   * Only the C1 compiler runs. C2 removes some allocations, even without escape analysis. And a
   * thread that asks C2 to compile a method first makes a string of each constant in the method's
   * class, which would add some bytes to any stretch.
   */
  private static final List<String> JVM_OPTIONS = List.of("-XX:TieredStopAtLevel=1");

  private static final int WARM_UP_STEPS = 500;
  private static final int STEPS = 5000;

  private static final List<Subject> TREES = List.of(Subject.HASH, Subject.ORDERED);

  /** The least that the controls' array of one {@code long} takes, with its header. */
  private static final long ARRAY_BYTES = 16;

  /** The bytes that each stretch of the script allocated, by its name. */
  private static final Map<String, Long> BYTES = new LinkedHashMap<>();

  @BeforeAll
  static void runScript() throws IOException {
    try (TempPools pools = new TempPools();
        ChildJvm child =
            ChildJvm.start(ChildJvm.command(JVM_OPTIONS, Child.class, pools.newPath()))) {
      for (String line : child.finish()) {
        int space = line.lastIndexOf(' ');
        BYTES.put(line.substring(0, space), Long.valueOf(line.substring(space + 1)));
      }
    }
  }

  @Test
  void operationsAllocateNothing() {
    assertNothingAllocated("roomy ", stretches(Subject.longMaps()));
  }

  @Test
  void mapsAllocateNothingAsTheirIndexesGrowAndEmpty() {
    assertNothingAllocated("filling ", Subject.longMaps().size());
  }

  @Test
  void treesAllocateNothingAsTheirBranchesSplitAndMerge() {
    assertNothingAllocatedIn("tall ", TREES.size());
  }

  @Test
  void aValueReaderAllocatesNothing() {
    assertNothingAllocatedIn("reader ", Subject.byteMaps().size());
  }

  @Test
  void updatesAllocateNothingAsTheyMakeRoomInAFullPool() {
    assertNothingAllocated("full ", stretches(mapsOfNodesAlone()));
  }

  @ParameterizedTest
  @FieldSource(TempPools.LOGGED_MODES)
  void operationsAllocateNothingWithALog(Durability mode) {
    assertNothingAllocatedIn(mode + " ", stretches(Subject.longMaps()));
  }

  @Test
  void oneAllocationInAWholeStretchIsSeen() {
    assertThat(BYTES.get("control rare")).isBetween(ARRAY_BYTES, 2 * ARRAY_BYTES);
  }

  @Test
  void objectsThatNeverEscapeAreSeen() {
    assertThat(BYTES.get("control local")).isGreaterThanOrEqualTo(STEPS * ARRAY_BYTES);
  }

  private static void assertNothingAllocated(String prefix, int stretchesPerAllocator) {
    assertNothingAllocatedIn(prefix, TempPools.ALLOCATORS.size() * stretchesPerAllocator);
  }

  private static void assertNothingAllocatedIn(String prefix, int stretches) {
    assertThat(BYTES.entrySet())
        .filteredOn(stretch -> stretch.getKey().startsWith(prefix))
        .hasSize(stretches)
        .filteredOn(stretch -> stretch.getValue() != 0)
        .as("the stretches that allocated, with their bytes")
        .isEmpty();
  }

  /** One for each list and each map, and one more for the navigation of an ordered map. */
  private static int stretches(List<Subject> maps) {
    return ListConfiguration.all().size()
        + maps.size()
        + (int) maps.stream().filter(Subject.orderedMaps()::contains).count();
  }

  /** The ballast that fills a pool takes only nodes, so it would leave any other map room. */
  private static List<Subject> mapsOfNodesAlone() {
    return Subject.longMaps().stream().filter(map -> !map.usesBlocks()).toList();
  }

  /** Prints a line for each stretch of operations: its name, and the bytes that it allocated. */
  static final class Child {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private static final int LIST_KEYS = 6;
    private static final int MAP_KEYS = 50;

    /** These fill more leaves than one branch can hold, in either tree. */
    private static final int TALL_KEYS = 33_000;

    private static final int TREE_TRIES = 6;
    private static final int SYNC_STEPS = 20;
    private static final long SMALL_POOL = 512 << 10;
    private static final long LINE_BYTES = 64;

    /**
     * The lines left free in a full pool. Removed lines come back by themselves only in batches
     * that are larger than this, so every few inserts run out of room and have to reclaim.
     */
    private static final int SPARE_LINES = 4;

    private final String pathPrefix;
    private final int steps;
    private final Map<String, Long> bytes = new LinkedHashMap<>();

    private Child(String pathPrefix, int steps) {
      this.pathPrefix = pathPrefix;
      this.steps = steps;
    }

    public static void main(String[] arguments) {
      ChildJvm.haltWithParent();
      new Child(arguments[0] + "-warm-", WARM_UP_STEPS).run();
      Child measured = new Child(arguments[0] + "-measured-", STEPS);
      measured.run();
      measured.bytes.forEach((name, count) -> System.out.println(name + " " + count));
    }

    private void run() {
      StoreOptions emulated = StoreOptions.defaults().durability(Durability.EMULATED);
      for (String allocator : TempPools.ALLOCATORS) {
        StoreOptions options = emulated.allocator(allocator);
        try (Store store = create("roomy-" + allocator, options)) {
          populate(store, Subject.longMaps())
              .forEach((name, step) -> measure("roomy " + allocator + " " + name, step));
          for (Subject map : Subject.longMaps()) {
            DurableLongMap large = map.named("large " + map).openLongMap(store);
            measure("filling " + allocator + " " + map, filling(large, steps / 2));
          }
        }
        try (Store store = create("full-" + allocator, options.fixedSize(SMALL_POOL))) {
          Map<String, LongConsumer> structures = populate(store, mapsOfNodesAlone());
          useUpRoom(store);
          structures.forEach((name, step) -> measure("full " + allocator + " " + name, step));
        }
      }
      for (Durability mode : TempPools.LOGGED) {
        // Each step in sync mode waits for the disk. In buffered mode they fill the ring many
        // times.
        int count = mode == Durability.SYNC ? SYNC_STEPS : WARM_UP_STEPS;
        try (Store store = create(mode.name(), TempPools.in(mode).fixedSize(SMALL_POOL))) {
          populate(store, Subject.longMaps())
              .forEach((name, step) -> measure(mode + " " + name, count, step));
        }
      }
      try (Store store = create("controls", emulated)) {
        measureControls(store.hashMap("control"));
        Subject.byteMaps().forEach(map -> measureReader(store, map));
        int keys = steps == STEPS ? TALL_KEYS : steps;
        for (Subject tree : TREES) {
          measure("tall " + tree, 2 * keys, filling(tree.openLongMap(store), keys));
        }
      }
    }

    private Store create(String name, StoreOptions options) {
      return Store.create(Path.of(pathPrefix + name), options);
    }

    /** Records all the bytes that this thread allocates in one stretch of steps. */
    private void measure(String name, LongConsumer step) {
      measure(name, steps, step);
    }

    private void measure(String name, int count, LongConsumer step) {
      List<String> words = List.of(name.split(" "));
      int tries = TREES.stream().map(Subject::name).anyMatch(words::contains) ? TREE_TRIES : 1;
      do {
        measureOnce(name, count, step);
      } while (--tries > 0 && bytes.get(name) != 0);
    }

    private void measureOnce(String name, int count, LongConsumer step) {
      long before = THREADS.getCurrentThreadAllocatedBytes();
      for (long i = 0; i < count; i++) {
        step.accept(i);
      }
      long allocated = THREADS.getCurrentThreadAllocatedBytes() - before;
      bytes.put(name, allocated);
    }

    /** Steps that add so many new keys, and then remove them. */
    private static LongConsumer filling(DurableLongMap map, long keys) {
      return i -> {
        long key = Long.reverse(i % keys);
        if (i < keys) {
          map.put(key, i);
        } else {
          map.remove(key);
        }
        map.containsKey(key);
      };
    }

    /** Reads an empty value, a short one, one of many extents, one too long, and an absent one. */
    private void measureReader(Store store, Subject subject) {
      Map<byte[], byte[]> map = subject.openByteMap(store, Codec.bytes(), Codec.bytes());
      int[] lengths = {0, 20, 10_000, 20_000};
      byte[][] keys = new byte[lengths.length + 1][];
      Arrays.setAll(keys, i -> new byte[40 * i]);
      IntStream.range(0, lengths.length).forEach(i -> map.put(keys[i], new byte[lengths[i]]));
      ValueReader reader = store.valueReader(subject.name());
      byte[] buffer = new byte[15_000];
      // The guard's first lookup makes what later ones use.
      reader.read(keys[0], buffer, 0);
      measure("reader " + subject, i -> reader.read(keys[(int) i % keys.length], buffer, 1));
    }

    /** The negative controls: one allocates once in its stretch, the other in every step. */
    private void measureControls(DurableLongMap map) {
      map.put(0, 0);
      measure("control rare", i -> map.put(0, i == steps / 2 ? new long[] {i}[0] : i));
      measure("control local", i -> map.put(0, new long[] {i}[0]));
    }

    /** Makes every structure with all its keys, and returns a step of operations for each. */
    private static Map<String, LongConsumer> populate(Store store, List<Subject> maps) {
      Map<String, LongConsumer> structures = new LinkedHashMap<>();
      for (ListConfiguration configuration : ListConfiguration.all()) {
        DurableLongSet list = configuration.open(store);
        LongStream.range(0, LIST_KEYS).forEach(list::add);
        structures.put(configuration.toString(), i -> exercise(list, i % LIST_KEYS));
      }
      for (Subject subject : maps) {
        DurableLongMap map = subject.openLongMap(store);
        LongStream.range(0, MAP_KEYS).forEach(key -> map.put(key, key));
        structures.put(subject.name(), i -> exercise(map, i % MAP_KEYS));
        if (map instanceof DurableOrderedMap ordered) {
          structures.put(subject.name() + " navigation", i -> navigate(ordered, i % MAP_KEYS));
        }
      }
      return structures;
    }

    /** Fills the pool until only the spare lines are free. */
    private static void useUpRoom(Store store) {
      // Falling keys go to the head of the list, so that no insert has to walk it.
      DurableLongSet ballast = store.list("ballast", Algorithm.PD);
      long key = 0;
      try {
        while (ballast.add(key - 1)) {
          key--;
        }
      } catch (PoolFullException full) {
        LongStream.range(key, key + SPARE_LINES).forEach(ballast::remove);
      }
      long free = store.statistics().freeBytes();
      if (free != SPARE_LINES * LINE_BYTES) {
        throw new AssertionError("the full pool has " + free + " free bytes");
      }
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
