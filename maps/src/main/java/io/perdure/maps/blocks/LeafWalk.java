package io.perdure.maps.blocks;

import io.perdure.runtime.Guard;
import io.perdure.spi.Extent;
import io.perdure.spi.Memory;
import org.jspecify.annotations.Nullable;

/**
 * Steps through the leaves under one root that cover a range of keys, up or down. Leaves have no
 * links, so each step searches again from the root, for the fence that it has reached.
 */
@SuppressWarnings("NullAway.Init") // Each use begins with start.
final class LeafWalk {
  /** What {@link #collect} has found. */
  final Items entries = new Items();

  /** The blocks from the present leaf up to the root, by level. */
  final long[] path = new long[16];

  private BlockTree tree;
  private Memory memory;
  private boolean sorted;
  private long root;
  private boolean descending;

  // The range, as in KeyRange.
  private long first;
  private long last;
  private byte[] from;
  private byte @Nullable [] to;

  // The branches' entries that have the fences of the present leaf, or 0 at an end of the map.
  private long lower;
  private long upper;

  /** Goes to the first leaf, or the last. Neither the root nor the range may be empty. */
  LeafWalk start(BlockTree tree, long root, KeyRange range, boolean descending) {
    return start(tree, root, range.first(), range.last(), range.from(), range.to(), descending);
  }

  LeafWalk start(
      BlockTree tree,
      long root,
      long first,
      long last,
      byte[] from,
      byte @Nullable [] to,
      boolean descending) {
    this.tree = tree;
    this.memory = tree.layout.memory;
    this.sorted = tree.layout.sorted;
    this.root = root;
    this.first = first;
    this.last = last;
    this.from = from;
    this.to = to;
    this.descending = descending;
    rewind();
    return this;
  }

  /** Goes back to the leaf at which it started. */
  void rewind() {
    seek(descending ? last : first, descending ? to : from);
  }

  long leaf() {
    return path[0];
  }

  /** The least order that the leaf covers, unless the map is sorted. */
  long firstOrder() {
    return lower == 0 ? Long.MIN_VALUE : memory.follow(lower);
  }

  /** The greatest, likewise. */
  long lastOrder() {
    return upper == 0 ? Long.MAX_VALUE : memory.follow(upper) - 1;
  }

  /** The record of the leaf's lower fence, or 0. */
  long fenceRecord() {
    return sorted && lower != 0 ? record(lower) : 0;
  }

  /** Goes to the next leaf, and tells whether there is one. */
  boolean step() {
    if (descending ? coversStart() : coversEnd()) {
      return false;
    }
    long fence = descending ? lower : upper;
    if (sorted) {
      seek(0, tree.layout.records.key(record(fence)));
    } else {
      seek(memory.follow(fence) - (descending ? 1 : 0), null);
    }
    return true;
  }

  /** What is left of a rising walk's range after the present leaf; null if nothing is. */
  @Nullable KeyRange rest() {
    if (coversEnd()) {
      return null;
    }
    return sorted
        ? KeyRange.ofBytes(tree.layout.records.key(record(upper)), to)
        : KeyRange.ofOrders(memory.follow(upper), last);
  }

  /** As {@link #rest}, with the present leaf. */
  KeyRange restWithLeaf() {
    Items least = new Items();
    addLeastKey(least);
    return sorted
        ? KeyRange.ofBytes(tree.layout.key(least, 0), to)
        : KeyRange.ofOrders(least.orders[0], last);
  }

  /** Adds to a list the least key of the range that the present leaf covers. */
  void addLeastKey(Items keys) {
    if (coversStart()) {
      keys.add(first, 0, 0, Items.NO_HEAD, from);
    } else {
      keys.add(memory.follow(lower), 0, fenceRecord(), Items.NO_HEAD, null);
    }
  }

  /**
   * Finds the leaf's durable entries in the range, in no order, and returns how many of its slots
   * are used. A key that is removed and added meanwhile may be there twice.
   */
  int collect(Guard guard) {
    entries.size = 0;
    if (!sorted) {
      return tree.gather(guard, leaf(), first, last, entries);
    }
    // Only a bound that lies between the leaf's fences has a head there.
    int skip = (int) tree.leaves.low(leaf());
    byte[] start = from.length > 0 && coversStart() ? from : null;
    byte[] end = coversEnd() ? to : null;
    long least = start == null ? Long.MIN_VALUE : Leaves.head(start, skip);
    long greatest = end == null ? Long.MAX_VALUE : Leaves.head(end, skip);
    int used = tree.gather(guard, leaf(), least, greatest, entries);
    // The bounds are compared with these records, whose cache misses had better overlap.
    long touched = 0;
    for (int index = 0; index < entries.size; index++) {
      if (entries.orders[index] == least || entries.orders[index] == greatest) {
        touched += memory.follow(Extent.offset(entries.records[index]));
      }
    }
    guard.touched = touched;
    if (start != null) {
      keepSide(start, least, true);
    }
    if (end != null) {
      keepSide(end, greatest, false);
    }
    return used;
  }

  /** Of the entries with a bound's head, keeps those from the bound on, or else those below it. */
  private void keepSide(byte[] bound, long head, boolean above) {
    int kept = 0;
    for (int index = 0; index < entries.size; index++) {
      if (entries.orders[index] != head
          || (tree.layout.records.compare(entries.records[index], bound) >= 0) == above) {
        entries.move(index, kept++);
      }
    }
    entries.size = kept;
  }

  private boolean coversStart() {
    return lower == 0 || (sorted ? compare(lower, from) <= 0 : memory.follow(lower) <= first);
  }

  private boolean coversEnd() {
    return upper == 0
        || (sorted ? to != null && compare(upper, to) >= 0 : memory.follow(upper) > last);
  }

  private void seek(long order, byte @Nullable [] key) {
    Branches branches = tree.branches;
    lower = 0;
    upper = 0;
    long ref = root;
    for (int level = BlockRef.level(root); level > 0; level--) {
      path[level] = ref;
      long entry =
          sorted ? branches.searchBytes(ref, key, descending) : branches.search(ref, order, null);
      lower = entry > branches.entry(ref, 0) ? entry : lower;
      upper =
          entry < branches.entry(ref, branches.count(ref) - 1) ? entry + branches.stride : upper;
      ref = branches.child(entry);
    }
    path[0] = ref;
    // Else a damaged branch could send the walk round in a circle.
    long ahead = descending ? lower : upper;
    if (ahead != 0 && !liesAhead(ahead, order, key)) {
      throw tree.layout.entry.damaged("a fence is out of order", ahead);
    }
  }

  private boolean liesAhead(long fence, long order, byte @Nullable [] key) {
    if (!sorted) {
      long at = memory.follow(fence);
      return descending ? at <= order && at != Long.MIN_VALUE : at > order;
    }
    return key == null || (descending ? compare(fence, key) < 0 : compare(fence, key) > 0);
  }

  private int compare(long fence, byte[] key) {
    return tree.layout.records.compare(record(fence), key);
  }

  private long record(long fence) {
    return memory.follow(fence + Branches.RECORD);
  }
}
