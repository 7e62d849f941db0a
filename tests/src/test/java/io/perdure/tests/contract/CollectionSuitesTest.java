package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.ConcurrentNavigableMapTestSuiteBuilder;
import com.google.common.collect.testing.SampleElements;
import com.google.common.collect.testing.SetTestSuiteBuilder;
import com.google.common.collect.testing.TestMapGenerator;
import com.google.common.collect.testing.TestSetGenerator;
import com.google.common.collect.testing.TestSortedMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.Feature;
import com.google.common.collect.testing.features.MapFeature;
import io.perdure.engine.type.Family;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.tests.support.ListConfiguration;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import java.lang.reflect.Array;
import java.util.AbstractMap.SimpleImmutableEntry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Function;
import java.util.stream.Stream;
import junit.framework.TestCase;
import junit.framework.TestFailure;
import junit.framework.TestResult;
import junit.framework.TestSuite;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/**
 * Guava's suites for {@code Set}, {@code ConcurrentMap} and {@code ConcurrentNavigableMap}, on
 * every view.
 */
@SuppressWarnings("JdkObsolete") // guava-testlib makes JUnit 3 suites.
class CollectionSuitesTest {
  /** Out of order, as Guava wants its samples. */
  private static final List<Long> LONGS = List.of(0L, Long.MIN_VALUE, Long.MAX_VALUE, -1L, 7L);

  private static final List<String> STRINGS = List.of("b", "", "日本語", "long ".repeat(30), "a");

  @AutoClose private final TempPools pools = new TempPools();
  private final Store store = pools.create(16 << 20);

  @TestFactory
  Stream<DynamicTest> sets() {
    return ListConfiguration.all().stream()
        .flatMap(
            list ->
                tests(
                    SetTestSuiteBuilder.using(new Sets(list.open(store).asSet()))
                        .named(list.toString())
                        .withFeatures(
                            CollectionSize.ANY,
                            CollectionFeature.GENERAL_PURPOSE,
                            CollectionFeature.ALLOWS_NULL_QUERIES,
                            CollectionFeature.KNOWN_ORDER)
                        .createTestSuite()));
  }

  @TestFactory
  Stream<DynamicTest> longMaps() {
    return Subject.longMaps().stream()
        .flatMap(
            subject -> {
              boolean sorted = subject.type().family() == Family.ORDERED;
              return tests(
                  subject.name(), new Maps<>(subject.openLongMap(store).asMap(), LONGS, sorted));
            });
  }

  @TestFactory
  Stream<DynamicTest> stringMaps() {
    return Stream.of(Subject.BYTES, Subject.OLD_BYTES)
        .flatMap(
            subject -> {
              Map<String, String> map = subject.openByteMap(store, Codec.string(), Codec.string());
              return tests(subject.name(), new Maps<>(map, STRINGS, false));
            });
  }

  @Test
  void theSortedMapIsNavigable() {
    assertNavigable(
        new NavigableMaps<>(
            store.sortedMap("sorted", Codec.string(), Codec.string()),
            STRINGS.stream().map("k"::concat).toList(),
            List.of("", "j", "l", "語")));
  }

  @Test
  void theOrderedMapIsNavigable() {
    assertNavigable(
        new NavigableMaps<>(
            Subject.ORDERED.openNavigableMap(store),
            List.of(0L, Long.MIN_VALUE + 2, Long.MAX_VALUE - 2, -1L, 7L),
            List.of(Long.MIN_VALUE, Long.MIN_VALUE + 1, Long.MAX_VALUE - 1, Long.MAX_VALUE)));
  }

  /**
   * The suite has tens of thousands of tests, and to report each would cost more than to run it.
   */
  private static void assertNavigable(NavigableMaps<?> maps) {
    TestResult result = new TestResult();
    ConcurrentNavigableMapTestSuiteBuilder.using(maps)
        .named("navigable")
        .withFeatures(features(true))
        .createTestSuite()
        .run(result);
    assertThat(Collections.list(result.errors())).extracting(TestFailure::trace).isEmpty();
    assertThat(Collections.list(result.failures())).extracting(TestFailure::trace).isEmpty();
    assertThat(result.runCount()).isGreaterThan(10_000);
  }

  private static List<Feature<?>> features(boolean sorted) {
    List<Feature<?>> features = new ArrayList<>();
    features.add(CollectionSize.ANY);
    features.add(MapFeature.GENERAL_PURPOSE);
    features.add(MapFeature.ALLOWS_NULL_KEY_QUERIES);
    features.add(CollectionFeature.SUPPORTS_ITERATOR_REMOVE);
    if (sorted) {
      features.add(CollectionFeature.KNOWN_ORDER);
    }
    return features;
  }

  private static <T extends Comparable<T>> Stream<DynamicTest> tests(String name, Maps<T> maps) {
    return tests(
        ConcurrentMapTestSuiteBuilder.using(maps)
            .named(name)
            .withFeatures(features(maps.sorted))
            .createTestSuite());
  }

  /** Guava makes JUnit 3 suites. */
  private static Stream<DynamicTest> tests(junit.framework.Test test) {
    if (test instanceof TestSuite suite) {
      return Collections.list(suite.tests()).stream().flatMap(CollectionSuitesTest::tests);
    }
    TestCase single = (TestCase) test;
    return Stream.of(DynamicTest.dynamicTest(single.toString(), single::runBare));
  }

  private static <E> SampleElements<E> five(Function<Integer, E> sample) {
    return new SampleElements<>(
        sample.apply(0), sample.apply(1), sample.apply(2), sample.apply(3), sample.apply(4));
  }

  /** Refills one set, since no test of Guava's needs two at once. */
  private static final class Sets implements TestSetGenerator<Long> {
    private final Set<Long> set;

    Sets(Set<Long> set) {
      this.set = set;
    }

    @Override
    public Set<Long> create(Object... elements) {
      set.clear();
      Arrays.stream(elements).map(Long.class::cast).forEach(set::add);
      return set;
    }

    @Override
    public SampleElements<Long> samples() {
      return five(LONGS::get);
    }

    @Override
    public Long[] createArray(int length) {
      return new Long[length];
    }

    @Override
    public List<Long> order(List<Long> inserted) {
      return inserted.stream().sorted().toList();
    }
  }

  /** As {@link Sets}, for a map whose keys and values have one type. */
  @SuppressWarnings("unchecked") // Guava's generators pass objects and want generic arrays.
  private static class Maps<T extends Comparable<T>> implements TestMapGenerator<T, T> {
    private final Map<T, T> map;
    private final List<T> samples;
    private final boolean sorted;

    Maps(Map<T, T> map, List<T> samples, boolean sorted) {
      this.map = map;
      this.samples = samples;
      this.sorted = sorted;
    }

    @Override
    public Map<T, T> create(Object... entries) {
      map.clear();
      for (Object object : entries) {
        Map.Entry<T, T> entry = (Map.Entry<T, T>) object;
        map.put(entry.getKey(), entry.getValue());
      }
      return map;
    }

    @Override
    public SampleElements<Map.Entry<T, T>> samples() {
      return five(
          i -> new SimpleImmutableEntry<>(samples.get(i), samples.get((i + 2) % samples.size())));
    }

    @Override
    public Map.Entry<T, T>[] createArray(int length) {
      return (Map.Entry<T, T>[]) new Map.Entry<?, ?>[length];
    }

    @Override
    public T[] createKeyArray(int length) {
      return (T[]) Array.newInstance(samples.getFirst().getClass(), length);
    }

    @Override
    public T[] createValueArray(int length) {
      return createKeyArray(length);
    }

    @Override
    public List<Map.Entry<T, T>> order(List<Map.Entry<T, T>> inserted) {
      // Guava reverses the list for a descending view.
      List<Map.Entry<T, T>> entries = new ArrayList<>(inserted);
      if (sorted) {
        entries.sort(Map.Entry.comparingByKey());
      }
      return entries;
    }
  }

  /** As {@link Maps}, with two keys below the samples and two above, for the bounds of views. */
  private static final class NavigableMaps<T extends Comparable<T>> extends Maps<T>
      implements TestSortedMapGenerator<T, T> {
    private final List<T> outside;

    NavigableMaps(SortedMap<T, T> map, List<T> samples, List<T> outside) {
      super(map, samples, true);
      this.outside = outside;
    }

    @Override
    public SortedMap<T, T> create(Object... entries) {
      return (SortedMap<T, T>) super.create(entries);
    }

    @Override
    public Map.Entry<T, T> belowSamplesLesser() {
      return entry(0);
    }

    @Override
    public Map.Entry<T, T> belowSamplesGreater() {
      return entry(1);
    }

    @Override
    public Map.Entry<T, T> aboveSamplesLesser() {
      return entry(2);
    }

    @Override
    public Map.Entry<T, T> aboveSamplesGreater() {
      return entry(3);
    }

    private Map.Entry<T, T> entry(int index) {
      return new SimpleImmutableEntry<>(outside.get(index), outside.get(index));
    }
  }
}
