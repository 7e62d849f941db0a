package io.perdure.maps.blocks;

import io.perdure.PoolFullException;
import io.perdure.engine.structure.Op;
import io.perdure.maps.records.SipHash;
import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import io.perdure.runtime.NoRoom;
import io.perdure.spi.Memory;
import org.jspecify.annotations.Nullable;

/** Work on a whole range of a tree that is in use, in parts that each hold one guard. */
final class TreeUpkeep {
  /** The most leaves of a part. */
  private static final int MOST_LEAVES = 256;

  /** The most leaves that one rebuild packs. Their copies need room while they are still there. */
  private static final int MOST_PACKED = 64;

  /** About the most bytes of keys or records that a part copies. */
  private static final int MOST_BYTES = 2 << 20;

  private final BlockTree tree;
  private final TreeLayout layout;
  private final LeafWalk walk = new LeafWalk();

  /** How many leaves the next rebuild tries to pack. It falls when one fails. */
  private int leavesAtOnce = MOST_PACKED;

  TreeUpkeep(BlockTree tree) {
    this.tree = tree;
    this.layout = tree.layout;
  }

  /**
   * Removes the keys of a range, each by its own DWCAS, which needs no room. Then it packs the
   * leaves that have become hollow, in as many passes as bring their number down.
   */
  void removeAll(KeyRange range) {
    inParts(range, this::removeSome);
    long before = Long.MAX_VALUE;
    for (long parts = pack(range, this::isHollow);
        parts > 1 && parts < before;
        parts = pack(range, this::isHollow)) {
      before = parts;
    }
  }

  /** Packs every leaf; or if some chunks are condemned, moves out of those. */
  void compact() {
    boolean moving = tree.pool.compaction().isCondemning();
    pack(KeyRange.ALL, (root, earlier) -> !moving || isCondemned(root));
    if (moving && layout.hasRecords) {
      inParts(KeyRange.ALL, this::moveSome);
    }
  }

  /**
   * Tells whether the walk's leaf is a reason to pack its part, which has so many leaves before it.
   */
  private interface Reason {
    boolean holds(long root, int earlier);
  }

  /** Each part starts a walk, and returns the range that is left, or null. */
  private interface Part {
    @Nullable KeyRange run(Guard guard, long root, KeyRange range);
  }

  private long inParts(KeyRange whole, Part part) {
    long parts = 0;
    for (KeyRange left = whole; left != null && !left.isEmpty(); parts++) {
      KeyRange range = left;
      left = tree.owner.<@Nullable KeyRange>write(guard -> runPart(guard, range, part));
    }
    return parts;
  }

  private @Nullable KeyRange runPart(Guard guard, KeyRange range, Part part) {
    long root = tree.root(guard);
    if (root == 0) {
      return null;
    }
    walk.start(tree, root, range, false);
    return part.run(guard, root, range);
  }

  private @Nullable KeyRange removeSome(Guard guard, long root, KeyRange range) {
    SharedPsync psync = new SharedPsync(tree, guard);
    try {
      int leaves = 0;
      do {
        walk.collect(guard);
        for (int index = 0; index < walk.entries.size; index++) {
          psync.change(Op.REMOVE, withHash(walk.entries, index), index, 0, false);
        }
      } while (++leaves < MOST_LEAVES && walk.step());
    } finally {
      psync.finish();
      guard.countAs(Activity.REMOVE);
    }
    return walk.rest();
  }

  /**
   * Returns the number of parts. Packing only saves space, so it ends where the pool is too full
   * for it.
   */
  private long pack(KeyRange range, Reason reason) {
    try {
      return inParts(range, (guard, root, left) -> packSome(guard, root, left, reason));
    } catch (PoolFullException e) {
      return 0;
    }
  }

  private @Nullable KeyRange packSome(Guard guard, long root, KeyRange range, Reason reason) {
    Rebuild rebuild = new Rebuild();
    walk.addLeastKey(rebuild.targets);
    boolean wanted = false;
    int leaves = 0;
    do {
      wanted = wanted || reason.holds(root, leaves);
    } while (++leaves < leavesAtOnce && walk.step());
    walk.addLeastKey(rebuild.targets);
    KeyRange rest = walk.rest();
    try {
      if (!wanted || rebuild.run(tree, guard, Rebuild.Goal.PACK, root)) {
        leavesAtOnce = Math.min(MOST_PACKED, 2 * leavesAtOnce);
        return rest;
      }
    } catch (NoRoom e) {
      if (leaves == 1) {
        throw e;
      }
    }
    leavesAtOnce = Math.max(1, leaves / 2);
    return range;
  }

  private boolean isHollow(long root, int earlier) {
    long leaf = walk.leaf();
    boolean couldShrink =
        earlier > 0 || BlockRef.lines(leaf) > tree.leaves.leastLines(BlockRef.isWide(leaf));
    return couldShrink && tree.leaves.countLive(leaf) <= Leaves.slots(leaf) / 8;
  }

  /** Whether the leaf, its fence or a branch above it has to move. */
  private boolean isCondemned(long root) {
    for (int level = BlockRef.level(root); level >= 0; level--) {
      if (tree.pool.chunks().isCondemned(BlockRef.offset(walk.path[level]))) {
        return true;
      }
    }
    return walk.fenceRecord() != 0 && layout.records.isCondemned(tree.pool, walk.fenceRecord());
  }

  private @Nullable KeyRange moveSome(Guard guard, long root, KeyRange range) {
    Items copies = new Items();
    SharedPsync psync = new SharedPsync(tree, guard);
    int used = 0;
    try {
      KeyRange rest = copySome(guard, copies);
      if (copies.size > 0) {
        // Else a crash could keep a slot and lose the copy of its record.
        guard.order();
      }
      for (; used < copies.size; used++) {
        if (psync.change(Op.REPLACE_IF, copies, used, copies.records[used], false)
            != BlockTree.Result.HIT) {
          layout.records.forEachExtent(copies.words[used], guard.lines::discard);
        }
      }
      return rest;
    } catch (NoRoom e) {
      for (; used < copies.size; used++) {
        layout.records.forEachExtent(copies.words[used], guard.lines::discard);
      }
      throw e;
    } finally {
      psync.finish();
    }
  }

  /**
   * Adds condemned entries to a list, each with a copy of its record as its word. Returns what is
   * left.
   */
  private @Nullable KeyRange copySome(Guard guard, Items copies) {
    Items entries = walk.entries;
    long bytes = 0;
    int leaves = 0;
    do {
      walk.collect(guard);
      for (int index = 0; index < entries.size; index++) {
        long record = entries.records[index];
        if (!layout.records.isCondemned(tree.pool, record)) {
          continue;
        }
        if (bytes > MOST_BYTES) {
          return walk.restWithLeaf();
        }
        byte[] key = layout.key(entries, index);
        byte[] value = layout.records.value(record);
        entries.words[index] = layout.records.write(guard, key, value);
        copies.add(withHash(entries, index), index);
        bytes += Memory.LINE + key.length + value.length;
      }
    } while (++leaves < MOST_LEAVES && walk.step());
    return walk.rest();
  }

  /** Gives an entry the order that an update takes, which in a sorted map is not its head. */
  private Items withHash(Items entries, int index) {
    if (layout.sorted) {
      entries.orders[index] = SipHash.order(layout.entry, layout.key(entries, index));
    }
    return entries;
  }
}
