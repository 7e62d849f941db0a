package io.perdure.maps.blocks;

import io.perdure.runtime.format.Sealed;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The keys that one run of a transaction has used. Its thread adds to it, and any may search it.
 */
final class KeyTable {
  /** In the order of their first use. Only the transaction's thread may read it. */
  final List<KeyUse> uses = new ArrayList<>();

  /** A hash table with linear probing, at most half full. */
  private volatile AtomicReferenceArray<@Nullable KeyUse> cells = new AtomicReferenceArray<>(16);

  @Nullable KeyUse find(BlockTree tree, long order, byte @Nullable [] key) {
    AtomicReferenceArray<@Nullable KeyUse> table = cells;
    int mask = table.length() - 1;
    for (int cell = hash(tree, order) & mask; ; cell = (cell + 1) & mask) {
      KeyUse use = table.get(cell);
      if (use == null
          || (use.order == order && use.tree.equals(tree) && Arrays.equals(use.key, key))) {
        return use;
      }
    }
  }

  void add(KeyUse use) {
    if (2 * uses.size() == cells.length()) {
      AtomicReferenceArray<@Nullable KeyUse> larger = new AtomicReferenceArray<>(8 * uses.size());
      uses.forEach(earlier -> place(larger, earlier));
      cells = larger;
    }
    uses.add(use);
    place(cells, use);
  }

  /** Searches all the keys of one map. */
  boolean anyMatch(BlockTree tree, Predicate<KeyUse> test) {
    AtomicReferenceArray<@Nullable KeyUse> table = cells;
    for (int cell = 0; cell < table.length(); cell++) {
      KeyUse use = table.get(cell);
      if (use != null && use.tree.equals(tree) && test.test(use)) {
        return true;
      }
    }
    return false;
  }

  private static void place(AtomicReferenceArray<@Nullable KeyUse> table, KeyUse use) {
    int mask = table.length() - 1;
    int cell = hash(use.tree, use.order) & mask;
    while (table.getPlain(cell) != null) {
      cell = (cell + 1) & mask;
    }
    table.setRelease(cell, use);
  }

  private static int hash(BlockTree tree, long order) {
    return (int) Sealed.mix(order ^ tree.layout.salt);
  }
}
