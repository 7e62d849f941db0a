package io.perdure.maps.blocks;

import io.perdure.runtime.Guard;
import io.perdure.runtime.NoRoom;
import java.util.Arrays;
import java.util.Set;

/**
 * Replaces some leaves of a tree, and the branches above them, by one change of its root.
 * Splitting, merging, resizing and loading are all this one step.
 *
 * <p>It goes down level by level. At each it takes every run of neighbours that cover a target,
 * opens them into one list, rewrites that list, and packs the result into as many blocks as it
 * needs. A list of blocks always ends with the upper fence of its last one.
 */
@SuppressWarnings("NullAway.Init") // Each use starts with build.
final class Rebuild {
  /** What a rebuild is for, and what its targets mean. */
  enum Goal {
    /** Gives room to the leaf of one key. */
    GROW,
    /** Replaces the leaf of one key by one of the same size. */
    RENEW,
    /** Makes the leaf of one key smaller, or merges it with its neighbours. */
    SHRINK,
    /** Packs the leaves from that of one key to that of another. */
    PACK,
    /** Leaves room for keys that a commit is about to mark, and packs their leaves. */
    ROOM,
    /** Puts entries. */
    PUT,
    /** Adds the entries whose keys are absent. */
    INSERT;

    boolean alters() {
      return this == PUT || this == INSERT;
    }

    /** Whether each target is a key of the new leaves. */
    boolean takesTargets() {
      return this == ROOM || alters();
    }

    boolean merges() {
      return this != RENEW && !alters();
    }
  }

  /** The keys that the caller has filled in, in order and each once. */
  final Items targets = new Items();

  /** How many of them were new, after a rebuild that alters the map. */
  int added;

  private final NewBlocks blocks = new NewBlocks();
  private final Packer packer = new Packer(blocks);
  private final Items unsorted = new Items();
  private final Items entries = new Items();
  private final Items spare = new Items();

  /** For each level of branches, the children of a run before and after they are rewritten. */
  private final Items[] lists = new Items[2 * 17];

  private BlockTree tree;
  private TreeLayout layout;
  private Guard guard;
  private Goal goal;

  private long root;
  private long replacement;

  /** The leaves that must not be merged into others. */
  private Set<Long> spared;

  /** The first target that no leaf has taken yet. */
  private int next;

  Rebuild() {
    Arrays.setAll(lists, _ -> new Items());
  }

  /**
   * Tries once, and tells whether the tree still had this root. If not, some leaves may stay
   * frozen.
   *
   * @throws NoRoom likewise before any entry has changed
   */
  boolean run(BlockTree tree, Guard guard, Goal goal, long root) {
    build(tree, guard, goal, root, Set.of());
    // Else a crash could keep the new root without the blocks under it.
    guard.order();
    if (!publish()) {
      return false;
    }
    tree.drain(guard);
    retireOld();
    return true;
  }

  /** Freezes the old leaves, and writes and flushes the new blocks. */
  void build(BlockTree tree, Guard guard, Goal goal, long root, Set<Long> spared) {
    this.tree = tree;
    this.layout = tree.layout;
    this.guard = guard;
    this.goal = goal;
    this.root = root;
    this.spared = spared;
    next = 0;
    added = 0;
    tree.transactions.seniority.beforeRebuild(goal.alters());
    tree.transactions.marks.helpIfLarge(guard);
    guard.lines.turnOver();
    blocks.begin(tree, guard, goal != Goal.GROW && !goal.takesTargets());
    packer.begin(tree, goal);
    try {
      replacement = rewriteTree();
      blocks.checkReserve();
    } catch (NoRoom e) {
      discard();
      throw e;
    }
  }

  /** Changes the root if it is still the same, and else frees the new blocks, which are durable. */
  boolean publish() {
    if (!tree.swapRoot(root, replacement, goal.alters())) {
      discard();
      return false;
    }
    if (goal.alters()) {
      tree.size.add(guard, added);
      // Whoever persists the root announces it too, but cannot tell a transaction that it was its
      // own doing.
      tree.transactions.watchers.announceAll(tree, true);
    }
    return true;
  }

  void discard() {
    blocks.discardNew();
  }

  /** The new root must be durable. */
  void retireOld() {
    blocks.retireOld();
    guard.lines.turnOver();
  }

  BlockTree tree() {
    return tree;
  }

  private long rewriteTree() {
    int level = BlockRef.level(root);
    Items top = lists[2 * level + 2];
    Items out = lists[2 * level + 3];
    top.setRoot(root);
    out.size = 0;
    rewrite(top, level, out, true);
    while (out.size > 1) {
      spare.size = 0;
      spare.addAll(out);
      spare.add(top, 1);
      out.size = 0;
      packer.packBranches(spare, out);
    }
    return out.words[0];
  }

  /**
   * Adds to a list what is to take the place of some neighbouring blocks.
   *
   * @param whole whether they are all the blocks of their level
   */
  private void rewrite(Items in, int level, Items out, boolean whole) {
    int count = in.size - 1;
    int done = 0;
    while (next < targets.size && layout.isBelow(targets, next, in, count)) {
      int first = covering(in, done, next);
      int end = endOfRun(in, first);
      int untouched = done;
      for (; done < first; done++) {
        out.add(in, done);
      }
      done =
          level == 0
              ? rewriteLeaves(in, untouched, first, end, out)
              : rewriteBranches(
                  in, untouched, first, end, level, out, whole && first == 0 && end == count);
      if (done == count) {
        break;
      }
    }
    for (; done < count; done++) {
      out.add(in, done);
    }
  }

  /**
   * Rewrites a run of branches, and returns where it ends once it has merged with small neighbours.
   *
   * @param untouched the first block that no earlier run has taken
   */
  private int rewriteBranches(
      Items in, int untouched, int runStart, int runEnd, int level, Items out, boolean whole) {
    Items before = lists[2 * level];
    Items after = lists[2 * level + 1];
    before.size = 0;
    after.size = 0;
    for (int branch = runStart; branch < runEnd; branch++) {
      open(in.words[branch], before);
    }
    before.add(in, runEnd);
    rewrite(before, level - 1, after, whole);
    if (whole && after.size == 1) {
      out.add(after, 0);
      return runEnd;
    }
    int end = runEnd;
    for (; isFree(in, end) && canMergeBranch(after, in.words[end]); end++) {
      open(in.words[end], after);
    }
    for (int first = runStart;
        first > untouched && canMergeBranch(after, in.words[first - 1]);
        first--) {
      spare.size = 0;
      open(in.words[first - 1], spare);
      prepend(after);
      out.size--;
    }
    after.add(in, end);
    packer.packBranches(after, out);
    return end;
  }

  /** As {@link #rewriteBranches}, for leaves. */
  private int rewriteLeaves(Items in, int untouched, int runStart, int runEnd, Items out) {
    entries.size = 0;
    for (int leaf = runStart; leaf < runEnd; leaf++) {
      take(in, leaf, entries);
    }
    int target = next;
    if (goal.takesTargets()) {
      applyTargets(in, runEnd);
    } else {
      next = targets.size;
    }
    int end = runEnd;
    for (; isFree(in, end) && canMergeLeaf(in, runStart, end + 1, end); end++) {
      take(in, end, entries);
    }
    int first = runStart;
    for (; first > untouched && canMergeLeaf(in, first - 1, end, first - 1); first--) {
      spare.size = 0;
      take(in, first - 1, spare);
      prepend(entries);
      out.size--;
    }
    for (int leaf = first + 1; leaf < end; leaf++) {
      blocks.dropRecord(in.records[leaf]);
    }
    packer.packLeaves(entries, isRising(target), in, first, end, out);
    return end;
  }

  private void open(long branch, Items children) {
    tree.branches.read(branch, children);
    blocks.dropBlock(branch);
  }

  /** Freezes a leaf, and adds its entries to a list in order. */
  private void take(Items in, int index, Items list) {
    long leaf = in.words[index];
    if (leaf == 0) {
      return;
    }
    // A damaged leaf is better left as it is.
    tree.leaves.low(leaf);
    tree.settle(leaf);
    tree.leaves.freeze(leaf);
    unsorted.size = 0;
    tree.gather(guard, leaf, Long.MIN_VALUE, Long.MAX_VALUE, unsorted);
    int[] ranks = unsorted.rank(layout, true);
    for (int i = 0; i < unsorted.size; i++) {
      if (i > 0 && !unsorted.precedes(layout, true, ranks[i - 1], ranks[i])) {
        throw layout.entry.damaged(
            "a key is there twice, the second time in the slot", unsorted.slots[ranks[i]]);
      }
      list.add(unsorted, ranks[i]);
    }
    blocks.dropLeaf(in, index);
  }

  /** Merges the targets below a fence into the entries. */
  private void applyTargets(Items fences, int fence) {
    spare.size = 0;
    int old = 0;
    for (; next < targets.size && layout.isBelow(targets, next, fences, fence); next++) {
      for (; old < entries.size && layout.compare(entries, old, targets, next) < 0; old++) {
        spare.add(entries, old);
      }
      if (old == entries.size || layout.compare(entries, old, targets, next) != 0) {
        spare.add(targets, next);
        added++;
      } else if (goal == Goal.PUT) {
        blocks.dropRecord(entries.records[old++]);
        spare.add(targets, next);
      }
    }
    for (; old < entries.size; old++) {
      spare.add(entries, old);
    }
    entries.size = 0;
    entries.addAll(spare);
  }

  /** Puts what is in {@link #spare} before the items of a list. */
  private void prepend(Items list) {
    spare.addAll(list);
    list.size = 0;
    list.addAll(spare);
  }

  /** Whether a list has a block at an index, and no later run is going to need it. */
  private boolean isFree(Items in, int index) {
    return index < in.size - 1
        && (next == targets.size || !layout.isBelow(targets, next, in, index + 1));
  }

  private boolean canMergeBranch(Items children, long neighbour) {
    return goal.merges()
        && children.size + tree.branches.count(neighbour) <= tree.branches.capacity() / 2;
  }

  /**
   * Whether the entries and those of a neighbour would fill at most half of one leaf between two
   * fences.
   */
  private boolean canMergeLeaf(Items in, int first, int end, int neighbour) {
    boolean wide = tree.leaves.needsWide(in.orders[first], TreeLayout.lastBelow(in, end));
    int half = Leaves.slots(layout.mostLeafLines, wide) / 2;
    return goal.merges()
        && entries.size <= half / 2
        && (spared.isEmpty() || !spared.contains(in.words[neighbour]))
        && entries.size + tree.leaves.countLive(in.words[neighbour]) <= half;
  }

  /** Whether the key that needs room is among the greatest of its leaf, as it is when keys rise. */
  private boolean isRising(int target) {
    return (goal == Goal.GROW || goal == Goal.ROOM)
        && (layout.sorted || layout.kind == MapKind.ORDERED)
        && entries.size > 1
        && layout.compare(targets, target, entries, entries.size - 1 - entries.size / 8) > 0;
  }

  /** The block that covers a target, of those from an index on; the last if it lies beyond them. */
  private int covering(Items in, int from, int target) {
    int low = from;
    for (int high = in.size - 2; low < high; ) {
      int middle = (low + high + 1) >>> 1;
      if (layout.isBelow(targets, target, in, middle)) {
        high = middle - 1;
      } else {
        low = middle;
      }
    }
    return low;
  }

  /** Where the run of blocks ends that starts at one, and each of which covers a target. */
  private int endOfRun(Items in, int first) {
    if (goal == Goal.PACK) {
      return covering(in, first, 1) + 1;
    }
    int end = first + 1;
    for (int target = next + 1; target < targets.size && end < in.size - 1; target++) {
      if (!layout.isBelow(targets, target, in, end)) {
        if (!layout.isBelow(targets, target, in, end + 1)) {
          break;
        }
        end++;
      }
    }
    return end;
  }
}
