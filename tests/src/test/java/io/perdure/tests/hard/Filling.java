package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.PoolFullException;
import io.perdure.tests.support.Table;

/**
 * A table that was given the keys -1, -2 and so on until there was no room. Falling keys go to the
 * head of a list, so filling one is linear.
 */
record Filling(int count, PoolFullException refusal) {
  static Filling of(Table table) {
    int count = Math.toIntExact(table.size());
    try {
      for (; ; count++) {
        assertThat(table.add(-1L - count, count)).isTrue();
      }
    } catch (PoolFullException e) {
      return new Filling(count, e);
    }
  }

  /** Fails unless a table holds exactly the keys that were taken. */
  void assertHeldBy(Table table) {
    assertThat(count).isPositive();
    assertThat(table.size()).isEqualTo(count);
    assertThat(table.contents().entrySet())
        .hasSize(count)
        .allMatch(entry -> entry.getKey() == -1 - entry.getValue() && entry.getValue() < count);
  }
}
