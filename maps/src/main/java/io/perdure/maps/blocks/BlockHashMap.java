package io.perdure.maps.blocks;

import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.Visitor;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Memory;
import java.util.Objects;

/** The hash map of longs: a {@link BlockTree} that is sorted by a {@link KeyHash}. */
final class BlockHashMap extends LongMap implements BlockMap {
  private final BlockTree tree;
  private final LeafHints hints;
  private final KeyHash hash;

  BlockHashMap(Pool pool, CatalogEntry entry, Transactions transactions) {
    super(pool, entry);
    this.tree = new BlockTree(this, MapKind.HASH, transactions);
    this.hints = Objects.requireNonNull(tree.hints);
    this.hash = new KeyHash(entry);
  }

  @Override
  public BlockTree tree() {
    return tree;
  }

  long order(long key) {
    return hash.of(key);
  }

  long key(long order) {
    return hash.key(order);
  }

  @Override
  public long size() {
    checkOpen();
    return tree.count();
  }

  /**
   * Most lookups end here, in the first line of a leaf that a hint names. It compares a line's four
   * slots without branching, and is short, so that the processor gets on to the next lookup while
   * it waits for the memory. Whatever is not plain it leaves to the tree.
   */
  @Override
  protected boolean search(Guard guard, long key) {
    long order = hash.of(key);
    long leaf = hints.find(order);
    if (leaf != 0 && !BlockRef.isWide(leaf)) {
      long tag = order << SlotState.TAG_SHIFT;
      long home = Leaves.homeLine(leaf, tag);
      long line = home;
      do {
        long last = memory.follow(line + 48);
        long nearest =
            Math.min(
                Math.min(
                    distance(memory.follow(line), tag, 0),
                    distance(memory.follow(line + 16), tag, 16)),
                Math.min(distance(memory.follow(line + 32), tag, 32), distance(last, tag, 48)));
        if (nearest < Memory.LINE) {
          long state = memory.load(line + nearest);
          if (state == (tag | SlotState.LIVE) && readValue(guard, line + nearest, state)) {
            return true;
          }
          if (state == (tag | SlotState.DEAD)) {
            return false;
          }
          break;
        }
        // Probes enter a line at its start, so its last slot is the last to be used.
        if (last == 0) {
          return false;
        }
        line = line + Memory.LINE == Leaves.end(leaf) ? BlockRef.offset(leaf) : line + Memory.LINE;
      } while (line != home);
    }
    return tree.get(guard, order, null);
  }

  @Override
  public boolean apply(Guard guard, Op op, long key, long expected, long value) {
    // An update that finds nothing to do is a lookup, which is much shorter.
    if (op != Op.PUT && search(guard, key) == (op == Op.INSERT)) {
      return op == Op.INSERT;
    }
    return tree.update(guard, op, hash.of(key), null, expected, value, null);
  }

  @Override
  public int updateAll(Op op, long[] keys, long[] values, int count) {
    return TreeBatch.run(tree, op, hash, keys, values, count);
  }

  @Override
  public void removeAll(long first, long last) {
    new TreeUpkeep(tree).removeAll(KeyRange.ofOrders(first, last));
  }

  @Override
  public boolean isSorted() {
    return false;
  }

  @Override
  protected void scan(Guard guard, long from, Visitor visitor) {
    TreeScans.scan(
        tree,
        guard,
        KeyRange.ofOrders(from, Long.MAX_VALUE),
        false,
        (entries, i) ->
            visitor.visit(entries.orders[i], hash.key(entries.orders[i]), entries.words[i]));
  }

  /**
   * Leaves a slot's value in the guard, and tells whether it goes with a state that was read
   * before.
   */
  private boolean readValue(Guard guard, long slot, long state) {
    long value = memory.load(slot + Leaves.VALUE);
    guard.value = value;
    // A mark may have come and gone, but none comes twice.
    return memory.load(slot) == state && memory.load(slot + Leaves.VALUE) == value;
  }

  /** A slot's place in its line if it has a tag, and else a number that is at least a line. */
  private static long distance(long state, long tag, int place) {
    return (state ^ tag) >>> SlotState.TAG_SHIFT << 6 | place;
  }
}
