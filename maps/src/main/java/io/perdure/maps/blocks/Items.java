package io.perdure.maps.blocks;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A list on the Java heap, of entries or of the children of branches. A child comes with its lower
 * <em>fence</em>, the least key that it may hold, which is also the upper fence of the one before.
 */
final class Items {
  /** In place of a skip: the order is no head of the key. */
  static final int NO_HEAD = -1;

  /** In place of a skip: this fence lies above every key. */
  static final int ENDLESS = -2;

  /** In place of a skip: a new leaf leaves room for this key, but does not get it. */
  static final int AWAITED = -3;

  private static final int SHORT_RUN = 8;
  private static final int BUCKETS = 256;

  /** A long key, a hash, or in a sorted map the <em>head</em> of the key: some of its bytes. */
  long[] orders = new long[0];

  /** A value, a record or a {@link BlockRef}. */
  long[] words = orders;

  /** The record that has the key's bytes, or 0. */
  long[] records = orders;

  /** The slot that an entry was read from, or 0. */
  long[] slots = orders;

  /** How many bytes of the key come before its head. */
  int[] skips = new int[0];

  /** The key's bytes, once they have been read. */
  byte[] @Nullable [] keys = new byte[0][];

  int size;

  private int[] ranks = skips;
  private int[] spare = skips;
  private int[] starts = skips;

  void add(long order, long word, long record, int skip, byte @Nullable [] key) {
    if (size == orders.length) {
      grow();
    }
    orders[size] = order;
    words[size] = word;
    records[size] = record;
    slots[size] = 0;
    skips[size] = skip;
    keys[size] = key;
    size++;
  }

  void add(Items from, int index) {
    add(
        from.orders[index],
        from.words[index],
        from.records[index],
        from.skips[index],
        from.keys[index]);
    slots[size - 1] = from.slots[index];
  }

  /** Overwrites one item with another. */
  void move(int from, int to) {
    orders[to] = orders[from];
    words[to] = words[from];
    records[to] = records[from];
    slots[to] = slots[from];
    skips[to] = skips[from];
    keys[to] = keys[from];
  }

  void addAll(Items from) {
    for (int index = 0; index < from.size; index++) {
      add(from, index);
    }
  }

  /** Makes this the list of a root, and of the fence above it. */
  void setRoot(long root) {
    size = 0;
    add(Long.MIN_VALUE, root, 0, NO_HEAD, null);
    add(0, 0, 0, ENDLESS, null);
  }

  /**
   * Returns the indexes in the order of the keys, equal ones as they were. The array is valid until
   * the next call.
   *
   * @param byOrder whether items whose orders differ are sorted by those
   */
  int[] rank(TreeLayout layout, boolean byOrder) {
    if (ranks.length < size) {
      ranks = new int[orders.length];
      spare = new int[orders.length];
    }
    if (byOrder && deal()) {
      for (int from = 1; from < size; from++) {
        insert(layout, true, ranks[from], from, 0);
      }
      return ranks;
    }
    for (int index = 0; index < size; index++) {
      insert(layout, byOrder, index, index, index - index % SHORT_RUN);
    }
    for (int run = SHORT_RUN; run < size; run *= 2) {
      for (int from = 0; from < size; from += 2 * run) {
        merge(layout, byOrder, from, Math.min(size, from + run), Math.min(size, from + 2 * run));
      }
      int[] merged = spare;
      spare = ranks;
      ranks = merged;
    }
    return ranks;
  }

  /** Whether one item's key is less than another's. */
  boolean precedes(TreeLayout layout, boolean byOrder, int one, int other) {
    if (byOrder && orders[one] != orders[other]) {
      return orders[one] < orders[other];
    }
    return layout.hasRecords
        && Arrays.compareUnsigned(layout.key(this, one), layout.key(this, other)) < 0;
  }

  /**
   * Deals a leaf's worth of items into buckets by their orders, and tells whether that nearly sorts
   * them.
   */
  private boolean deal() {
    if (size <= SHORT_RUN || size > BUCKETS) {
      return false;
    }
    long least = Long.MAX_VALUE;
    long greatest = Long.MIN_VALUE;
    for (int index = 0; index < size; index++) {
      least = Math.min(least, orders[index]);
      greatest = Math.max(greatest, orders[index]);
    }
    int shift = Math.max(0, Long.SIZE - Byte.SIZE - Long.numberOfLeadingZeros(greatest - least));
    if (starts.length == 0) {
      starts = new int[BUCKETS + 1];
    }
    Arrays.fill(starts, 0);
    int fullest = 0;
    for (int index = 0; index < size; index++) {
      fullest = Math.max(fullest, ++starts[(int) ((orders[index] - least) >>> shift) + 1]);
    }
    if (fullest > 3 * SHORT_RUN) {
      return false;
    }
    for (int bucket = 1; bucket < BUCKETS; bucket++) {
      starts[bucket] += starts[bucket - 1];
    }
    for (int index = 0; index < size; index++) {
      ranks[starts[(int) ((orders[index] - least) >>> shift)]++] = index;
    }
    return true;
  }

  /** Puts an item among the ranks from {@code first} up to {@code end}, which are in order. */
  private void insert(TreeLayout layout, boolean byOrder, int index, int end, int first) {
    int at = end;
    for (; at > first && precedes(layout, byOrder, index, ranks[at - 1]); at--) {
      ranks[at] = ranks[at - 1];
    }
    ranks[at] = index;
  }

  private void merge(TreeLayout layout, boolean byOrder, int from, int middle, int end) {
    int left = from;
    int right = middle;
    for (int at = from; at < end; at++) {
      boolean takeRight =
          left == middle || (right < end && precedes(layout, byOrder, ranks[right], ranks[left]));
      spare[at] = takeRight ? ranks[right++] : ranks[left++];
    }
  }

  private void grow() {
    int length = Math.max(16, 2 * size);
    // The first array comes last, so that a full heap leaves none of them shorter than that one.
    keys = Arrays.copyOf(keys, length);
    skips = Arrays.copyOf(skips, length);
    slots = Arrays.copyOf(slots, length);
    records = Arrays.copyOf(records, length);
    words = Arrays.copyOf(words, length);
    orders = Arrays.copyOf(orders, length);
  }
}
