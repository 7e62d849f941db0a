package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.ForwardingConcurrentMap;
import io.perdure.Durability;
import io.perdure.store.Store;
import io.perdure.tests.support.ChildJvm;
import io.perdure.tests.support.ListConfiguration;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;

/**
 * The process that runs Lincheck's stress mode. Lincheck instruments every loaded class at each
 * check, which takes seconds. So it has a JVM to itself, and one check serves many structures: they
 * take turns at the runs of each scenario.
 */
public final class Stress {
  private static final int KEYS = 3;

  // Lincheck makes an object of the operations for each run, with no arguments.
  private static final AtomicInteger RUNS = new AtomicInteger();
  private static volatile List<Table> tables;

  private Stress() {}

  /** Takes a new pool, the scenarios, and the runs of each. Prints the structures that pass. */
  public static void main(String[] arguments) {
    ChildJvm.haltWithParent();
    int scenarios = Integer.parseInt(arguments[1]);
    int runs = Integer.parseInt(arguments[2]);
    // The flushes of this mode widen the window in which an update is visible and not durable.
    try (Store store =
        Store.create(Path.of(arguments[0]), TempPools.FAST.durability(Durability.EMULATED))) {
      List<Subject> lists = ListConfiguration.all().stream().map(Subject::of).toList();
      check(lists, list -> list.open(store), SetOperations.class, scenarios, runs);
      check(Subject.maps(), map -> map.open(store), MapOperations.class, 3 * scenarios, runs);
      List<Subject> navigable =
          Subject.navigableMaps().stream().map(map -> map.named(map + " navigation")).toList();
      check(
          navigable,
          map -> Table.of(map.openNavigableMap(store)),
          Navigation.class,
          3 * scenarios,
          runs);
    }
    tables = List.of(withRacyAdd());
    assertThatThrownBy(() -> options(1000, 100).check(SetOperations.class))
        .as("the check of a map that is not linearizable")
        .hasMessageContaining("Invalid execution results");
  }

  private static void check(
      List<Subject> subjects,
      Function<Subject, Table> open,
      Class<?> operations,
      int scenarios,
      int runs) {
    tables = subjects.stream().map(open).toList();
    RUNS.set(0);
    try {
      options(scenarios, runs * subjects.size()).check(operations);
    } catch (AssertionError e) {
      throw new AssertionError("in " + subjects.get((RUNS.get() - 1) % subjects.size()), e);
    }
    subjects.forEach(subject -> System.out.println(subject + " " + RUNS.get() / subjects.size()));
  }

  private static StressOptions options(int scenarios, int runs) {
    return new StressOptions()
        .iterations(scenarios)
        .invocationsPerIteration(runs)
        .threads(2)
        .actorsBefore(2)
        .actorsPerThread(8)
        .actorsAfter(2)
        .minimizeFailedScenario(false)
        .sequentialSpecification(Model.class);
  }

  private static Table nextTable() {
    return tables.get(RUNS.getAndIncrement() % tables.size());
  }

  private static Table withRacyAdd() {
    ConcurrentMap<Long, Long> map = new ConcurrentHashMap<>();
    return Table.of(
        new ForwardingConcurrentMap<>() {
          @Override
          protected ConcurrentMap<Long, Long> delegate() {
            return map;
          }

          @Override
          public Long putIfAbsent(Long key, Long value) {
            Long old = get(key);
            if (old == null) {
              LockSupport.parkNanos(100_000);
              put(key, value);
            }
            return old;
          }
        });
  }

  @Param(name = "key", gen = IntGen.class, conf = "1:" + KEYS)
  @Param(name = "value", gen = IntGen.class, conf = "1:3")
  public static class SetOperations {
    final Table table = nextTable();

    public SetOperations() {
      for (long key = 1; key <= KEYS; key++) {
        table.remove(key);
      }
    }

    @Operation(params = {"key", "value"})
    public boolean add(int key, int value) {
      return table.add(key, value);
    }

    @Operation(params = "key")
    public boolean remove(int key) {
      return table.remove(key);
    }

    @Operation(params = "key")
    public long get(int key) {
      return table.getOrDefault(key, 0);
    }
  }

  @Param(name = "key", gen = IntGen.class, conf = "1:2")
  @Param(name = "value", gen = IntGen.class, conf = "1:2")
  public static class MapOperations extends SetOperations {
    @Operation(params = {"key", "value"})
    public Long put(int key, int value) {
      return table.asMap().put((long) key, (long) value);
    }

    @Operation(params = {"key", "value"})
    public Long replace(int key, int value) {
      return table.asMap().replace((long) key, (long) value);
    }

    @Operation(params = {"key", "value", "value"})
    public boolean replaceIf(int key, int expected, int value) {
      return table.asMap().replace((long) key, (long) expected, (long) value);
    }

    @Operation(params = {"key", "value"})
    public boolean removeIf(int key, int expected) {
      return table.asMap().remove((long) key, (long) expected);
    }

    @Operation(params = "key")
    public Long merge(int key) {
      return table.asMap().merge((long) key, 1L, Long::sum);
    }
  }

  @Param(name = "key", gen = IntGen.class, conf = "1:" + KEYS)
  @Param(name = "value", gen = IntGen.class, conf = "1:3")
  public static class Navigation extends SetOperations {
    private final NavigableMap<Long, Long> map = (NavigableMap<Long, Long>) table.asMap();

    /** A key beyond the greatest makes this {@code lastKey}. */
    @Operation(params = "key")
    public long floor(int key) {
      return Objects.requireNonNullElse(map.floorKey(key == KEYS ? Long.MAX_VALUE : key), 0L);
    }

    /** A key before the least makes this {@code firstKey}. */
    @Operation(params = "key")
    public long ceiling(int key) {
      return Objects.requireNonNullElse(map.ceilingKey(key == 1 ? Long.MIN_VALUE : key), 0L);
    }

    @Operation(params = {"key", "value"})
    public Long put(int key, int value) {
      return map.put((long) key, (long) value);
    }

    /** The key and the value must be from one moment. */
    @Operation
    public String firstEntry() {
      return String.valueOf(map.firstEntry());
    }
  }

  /** What each operation means. */
  public static class Model {
    private final NavigableMap<Long, Long> map = new TreeMap<>();

    public boolean add(int key, int value) {
      return map.putIfAbsent((long) key, (long) value) == null;
    }

    public boolean remove(int key) {
      return map.remove((long) key) != null;
    }

    public long get(int key) {
      return map.getOrDefault((long) key, 0L);
    }

    public Long put(int key, int value) {
      return map.put((long) key, (long) value);
    }

    public Long replace(int key, int value) {
      return map.replace((long) key, (long) value);
    }

    public boolean replaceIf(int key, int expected, int value) {
      return map.replace((long) key, (long) expected, (long) value);
    }

    public boolean removeIf(int key, int expected) {
      return map.remove((long) key, (long) expected);
    }

    public Long merge(int key) {
      return map.merge((long) key, 1L, Long::sum);
    }

    public long floor(int key) {
      return Objects.requireNonNullElse(map.floorKey((long) key), 0L);
    }

    public long ceiling(int key) {
      return Objects.requireNonNullElse(map.ceilingKey((long) key), 0L);
    }

    public String firstEntry() {
      return String.valueOf(map.firstEntry());
    }
  }
}
