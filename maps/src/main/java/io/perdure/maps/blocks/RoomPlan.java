package io.perdure.maps.blocks;

import io.perdure.runtime.Guard;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The rebuilds that a commit needs first, at most one for each map. They give a slot to each key
 * that has none, and pack the leaves that earlier commits have left hollow. They change no entry,
 * and share the commit's psyncs.
 */
final class RoomPlan {
  /** What the keys of a commit ask of one leaf. */
  private static final class Demand {
    final List<KeyUse> uses = new ArrayList<>(2);
    int slots;

    /** Whether it is worth counting the leaf's used slots. */
    boolean suspect;

    boolean rebuilds;
  }

  private final Guard guard;
  private final Map<BlockTree, Map<Long, Demand>> demands = new LinkedHashMap<>();
  private final List<Rebuild> rebuilds = new ArrayList<>();

  RoomPlan(Guard guard) {
    this.guard = guard;
  }

  /** Whether the lookup that has just returned a slot leaves anything to plan. */
  static boolean concerns(Guard guard) {
    long state = guard.slotState;
    return !SlotState.isLive(state) || SlotState.isFrozen(state);
  }

  /** Takes note of such a lookup. */
  void add(KeyUse use, long slot) {
    Demand demand = demand(use, guard.link);
    // A key whose slot is dead needs a new one only if the leaf is rebuilt, which drops that slot.
    if (!SlotState.isDead(guard.slotState)) {
      demand.slots++;
      demand.suspect |= demand.slots > 1 || Leaves.isLongProbe(guard.link, guard.hops);
    }
    demand.rebuilds |=
        slot == 0 || SlotState.isFrozen(guard.slotState) || use.fullLeaf == guard.link;
    use.fullLeaf = 0;
  }

  /** Takes note of a key whose leaf may be hollow. */
  void addHollow(KeyUse use) {
    BlockTree tree = use.tree;
    if (!tree.owner.isDropped()) {
      long leaf = tree.descend(tree.root(guard), use.order, use.key);
      if (tree.leaves.countLive(leaf) <= Leaves.slots(leaf) / 8) {
        demand(use, leaf).rebuilds = true;
      }
    }
  }

  /**
   * Writes and flushes the new blocks. If it throws {@link NoRoom}, {@link #discard} must follow.
   */
  void build() {
    for (Map.Entry<BlockTree, Map<Long, Demand>> map : demands.entrySet()) {
      BlockTree tree = map.getKey();
      long root = tree.root(guard);
      // A leaf that has been replaced meanwhile may be the room that another commit has made.
      map.getValue()
          .entrySet()
          .removeIf(
              leaf -> {
                KeyUse use = leaf.getValue().uses.getFirst();
                return tree.descend(root, use.order, use.key) != leaf.getKey();
              });
      Items keys = targets(tree, map.getValue());
      if (keys.size > 0) {
        boolean small = rebuilds.isEmpty() && keys.size <= Commit.LARGE;
        Rebuild rebuild = small ? Workspace.of(guard).rebuild() : new Rebuild();
        rebuild.targets.size = 0;
        rebuild.targets.addAll(keys);
        rebuild.build(tree, guard, Rebuild.Goal.ROOM, root, map.getValue().keySet());
        rebuilds.add(rebuild);
      }
    }
  }

  /** Puts the new blocks, which are durable, into their maps. It tells whether all went in. */
  boolean publish() {
    return !rebuilds.removeIf(rebuild -> !rebuild.publish());
  }

  /** Frees the new blocks, none of which has been published. */
  void discard() {
    rebuilds.forEach(Rebuild::discard);
  }

  boolean hasRebuilds() {
    return !rebuilds.isEmpty();
  }

  /** Flushes the published roots, drains, and retires the blocks that they have replaced. */
  void drain() {
    long[] roots = rebuilds.stream().mapToLong(rebuild -> rebuild.tree().flushRoot()).toArray();
    guard.drain();
    for (int index = 0; index < roots.length; index++) {
      rebuilds.get(index).tree().confirmRoot(roots[index]);
      rebuilds.get(index).retireOld();
    }
  }

  private Demand demand(KeyUse use, long leaf) {
    Demand demand =
        demands
            .computeIfAbsent(use.tree, _ -> new HashMap<>())
            .computeIfAbsent(leaf, _ -> new Demand());
    demand.uses.add(use);
    return demand;
  }

  /** The keys of the leaves that have to be rebuilt, in order and each once. */
  private Items targets(BlockTree tree, Map<Long, Demand> leaves) {
    Items keys = new Items();
    leaves.forEach(
        (leaf, demand) -> {
          if (demand.rebuilds || (demand.suspect && !hasRoom(tree, leaf, demand.slots))) {
            demand.uses.forEach(use -> keys.add(use.order, 0, 0, Items.AWAITED, use.key));
          }
        });
    if (keys.size < 2) {
      return keys;
    }
    boolean byOrder = !tree.layout.sorted;
    int[] ranks = keys.rank(tree.layout, byOrder);
    Items sorted = new Items();
    for (int i = 0; i < keys.size; i++) {
      if (i == 0 || keys.precedes(tree.layout, byOrder, ranks[i - 1], ranks[i])) {
        sorted.add(keys, ranks[i]);
      }
    }
    return sorted;
  }

  /** In a pool that is full, a crowded leaf is better than none. */
  private static boolean hasRoom(BlockTree tree, long leaf, int slots) {
    int used = tree.leaves.countUsed(leaf) + slots;
    return tree.canSplit() ? !Leaves.isCrowded(leaf, used) : used <= Leaves.slots(leaf);
  }
}
