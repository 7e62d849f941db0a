package io.perdure.tests.support;

import io.perdure.lists.Algorithm;
import io.perdure.lists.Search;
import io.perdure.store.DurableLongSet;
import io.perdure.store.Store;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A list algorithm with one of its searches. */
public record ListConfiguration(Algorithm algorithm, Search search) {
  /** Names {@link #all} in a {@code MethodSource}. */
  public static final String ALL = "io.perdure.tests.support.ListConfiguration#all";

  /** The 21 configurations. */
  public static List<ListConfiguration> all() {
    return Arrays.stream(Algorithm.values()).flatMap(ListConfiguration::of).toList();
  }

  private static Stream<ListConfiguration> of(Algorithm algorithm) {
    return Arrays.stream(Search.values())
        .filter(search -> algorithm.hasSearchVariants() || search == algorithm.defaultSearch())
        .map(search -> new ListConfiguration(algorithm, search));
  }

  /** Opens the list that is named after this configuration. */
  public DurableLongSet open(Store store) {
    return store.list(toString(), algorithm, search);
  }

  @Override
  public String toString() {
    return algorithm + "/" + search;
  }
}
