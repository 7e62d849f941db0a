package io.perdure.maps.blocks;

import io.perdure.PoolFullException;
import io.perdure.engine.structure.Op;
import io.perdure.engine.type.KeyOrder;
import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import io.perdure.runtime.NoRoom;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Many puts or inserts that share a few psyncs. It sorts a part of them and finds their leaves. One
 * {@link Rebuild} takes those for the leaves that lack room, and the others go into their slots.
 *
 * <p>All that needs space comes before the first change. So a part that does not fit has changed
 * nothing, and halving it until it does leaves the pairs before that point in the map. Only if
 * other threads get in its way can some later pairs be there too.
 */
final class TreeBatch {
  /** Enough to make a psync cheap, and few enough not to hold reclamation up. */
  private static final int LARGEST_PART = 1 << 15;

  /** The pairs of a batch. */
  interface Pairs {
    /** Adds a pair's key to a list, and its value too if that is a long. */
    void addTo(Items items, int pair);

    /** Writes a pair's record, or returns 0 in a map of longs. */
    long write(Guard guard, int pair);
  }

  private final BlockTree tree;
  private final Op op;
  private final Pairs pairs;

  /** The pairs that a try has applied before it ran out of room. */
  private final BitSet done = new BitSet();

  // For one try: each key once and in order, and for each pair of the part the index of its key.
  private final Items keys = new Items();
  private final BitSet applied = new BitSet();
  private int[] keyOfPair = new int[0];

  private int added;

  /** A map of bytes takes only {@link Op#PUT}. */
  TreeBatch(BlockTree tree, Op op, Pairs pairs) {
    this.tree = tree;
    this.op = op;
    this.pairs = pairs;
  }

  /** Applies pairs of longs, given each key's order, and returns how many keys were new. */
  static int run(
      BlockTree tree, Op op, KeyOrder.OfLongs order, long[] keys, long[] values, int count) {
    Pairs pairs =
        new Pairs() {
          @Override
          public void addTo(Items items, int pair) {
            items.add(order.of(keys[pair]), values[pair], 0, Items.NO_HEAD, null);
          }

          @Override
          public long write(Guard guard, int pair) {
            return 0;
          }
        };
    return new TreeBatch(tree, op, pairs).run(count);
  }

  /** Applies so many pairs, and returns how many keys were new. */
  int run(int count) {
    int limit = LARGEST_PART;
    for (int start = 0; start < count; ) {
      int length = Math.min(limit, count - start);
      if (fits(start, length)) {
        start += length;
        limit = Math.min(LARGEST_PART, 2 * limit);
      } else {
        limit = length / 2;
      }
    }
    return added;
  }

  private boolean fits(int from, int length) {
    try {
      return tree.owner.write(guard -> apply(guard, from, length));
    } catch (PoolFullException e) {
      if (length == 1) {
        throw e;
      }
      return false;
    }
  }

  private boolean apply(Guard guard, int from, int length) {
    int[] winners = sort(from, length);
    applied.clear();
    try {
      writeRecords(guard, winners);
      boolean planned = keys.size > 1;
      if (planned) {
        rebuild(guard, crowded(guard));
      }
      fillSlots(guard, planned);
    } catch (NoRoom e) {
      for (int key = applied.nextClearBit(0);
          key < keys.size;
          key = applied.nextClearBit(key + 1)) {
        if (keys.records[key] != 0) {
          tree.layout.records.forEachExtent(keys.records[key], guard.lines::discard);
        }
      }
      for (int pair = 0; pair < length; pair++) {
        done.set(from + pair, done.get(from + pair) || applied.get(keyOfPair[pair]));
      }
      if (length > 1 && !tree.pool.canGrow()) {
        // Waiting for room would mean building the whole part again and again.
        return false;
      }
      throw e;
    } finally {
      guard.countAs(Activity.INSERT);
    }
    return true;
  }

  /** Fills {@link #keys}, and returns for each the pair that decides its value. */
  private int[] sort(int from, int length) {
    Items part = new Items();
    int[] pairOfItem = new int[length];
    for (int pair = done.nextClearBit(from);
        pair - from < length;
        pair = done.nextClearBit(pair + 1)) {
      pairOfItem[part.size] = pair - from;
      pairs.addTo(part, pair);
    }
    boolean byOrder = !tree.layout.sorted;
    int[] ranks = part.rank(tree.layout, byOrder);
    int[] winners = new int[part.size];
    keyOfPair = new int[length];
    keys.size = 0;
    for (int i = 0; i < part.size; i++) {
      boolean repeated = i > 0 && !part.precedes(tree.layout, byOrder, ranks[i - 1], ranks[i]);
      if (!repeated || op == Op.PUT) {
        keys.size -= repeated ? 1 : 0;
        winners[keys.size] = from + pairOfItem[ranks[i]];
        keys.add(part, ranks[i]);
      }
      keyOfPair[pairOfItem[ranks[i]]] = keys.size - 1;
    }
    return winners;
  }

  private void writeRecords(Guard guard, int[] winners) {
    if (tree.layout.hasRecords) {
      for (int key = 0; key < keys.size; key++) {
        keys.records[key] = pairs.write(guard, winners[key]);
        keys.words[key] = keys.records[key];
      }
      // Else a crash could keep a slot and lose its record.
      guard.order();
    }
  }

  /** The keys whose leaves lack room. */
  private BitSet crowded(Guard guard) {
    long root = tree.root(guard);
    BitSet crowded = new BitSet();
    for (int first = 0, end; first < keys.size; first = end) {
      long leaf = leafOf(root, first);
      end = first + 1;
      while (end < keys.size && leafOf(root, end) == leaf) {
        end++;
      }
      crowded.set(first, end, leaf == 0 || !hasRoom(guard, leaf, first, end));
    }
    return crowded;
  }

  /**
   * Applies some keys by one rebuild. If another thread changes the root first, it goes on with
   * shorter rebuilds, which are likelier to win.
   */
  private void rebuild(Guard guard, BitSet crowded) {
    if (crowded.isEmpty()) {
      return;
    }
    Rebuild rebuild = new Rebuild();
    Rebuild.Goal goal = op == Op.PUT ? Rebuild.Goal.PUT : Rebuild.Goal.INSERT;
    int[] left = crowded.stream().toArray();
    for (int from = 0, most = left.length; from < left.length; ) {
      int count = Math.min(most, left.length - from);
      rebuild.targets.size = 0;
      Arrays.stream(left, from, from + count).forEach(key -> rebuild.targets.add(keys, key));
      if (rebuild.run(tree, guard, goal, tree.root(guard))) {
        Arrays.stream(left, from, from + count).forEach(applied::set);
        added += rebuild.added;
        from += count;
        most = 2 * count;
      } else {
        most = Math.max(1, count / 2);
      }
    }
  }

  /**
   * Whether some keys can go into a leaf without crowding it, and without waiting much for each
   * other.
   */
  private boolean hasRoom(Guard guard, long leaf, int first, int end) {
    int needed = 0;
    boolean count = false;
    for (int key = first; key < end; key++) {
      if (tree.find(guard, leaf, keys.orders[key], keys.keys[key]) == 0
          || SlotState.isFrozen(guard.slotState)) {
        return false;
      }
      if (guard.slotState == 0) {
        needed++;
        count |= needed > 1 || Leaves.isLongProbe(leaf, guard.hops);
      }
    }
    return needed <= Math.max(2, Leaves.slots(leaf) / 8)
        && !(count && Leaves.isCrowded(leaf, tree.leaves.countUsed(leaf) + needed));
  }

  /**
   * Applies the remaining keys. One whose probe passes a slot that is not yet durable waits a
   * round.
   */
  private void fillSlots(Guard guard, boolean planned) {
    SharedPsync psync = new SharedPsync(tree, guard);
    for (boolean defers = planned; applied.cardinality() < keys.size; ) {
      int before = applied.cardinality();
      try {
        for (int key = applied.nextClearBit(0);
            key < keys.size;
            key = applied.nextClearBit(key + 1)) {
          BlockTree.Result result = psync.change(op, keys, key, 0, defers);
          applied.set(key, result != BlockTree.Result.DEFERRED);
          added += result == BlockTree.Result.MISS ? 1 : 0;
        }
      } finally {
        psync.finish();
      }
      defers &= applied.cardinality() > before;
    }
  }

  private long leafOf(long root, int key) {
    return tree.descend(root, keys.orders[key], keys.keys[key]);
  }
}
