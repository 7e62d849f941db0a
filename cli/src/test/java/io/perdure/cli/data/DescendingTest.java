package io.perdure.cli.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DescendingTest {
  @Test
  void mergesRunsByFallingKeyWithTheEarliestRowFirst() {
    int keys = 400_000;
    long[] earliest = new long[keys];
    long[] found = new long[keys];
    Random random = new Random(1);
    try (Spool rows = new Spool();
        Descending sorted = new Descending()) {
      for (long row = 1; row <= 600_000; row++) {
        int slot = random.nextInt(keys);
        earliest[slot] = earliest[slot] == 0 ? row : earliest[slot];
        rows.add(slot - keys / 2, row);
      }
      sorted.sort(rows);
      long rises = 0;
      for (long last = Long.MAX_VALUE; sorted.next(); last = sorted.key()) {
        rises += sorted.key() > last ? 1 : 0;
        if (sorted.key() != last) {
          found[(int) sorted.key() + keys / 2] = sorted.value();
        }
      }
      assertThat(rises).isZero();
    }
    assertThat(Arrays.mismatch(found, earliest)).isEqualTo(-1);
  }
}
