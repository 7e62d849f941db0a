package io.perdure.maps.blocks;

import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.Structure;
import io.perdure.maps.entries.Size;
import io.perdure.maps.records.Probe;
import io.perdure.runtime.Guard;
import io.perdure.runtime.NoRoom;
import io.perdure.runtime.Pool;
import io.perdure.runtime.Sweep;
import io.perdure.spi.Memory;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A lock-free, persistent B+-tree in which only two things ever change: the slots of its {@link
 * Leaves}, and the word that refers to its root. It is sound on the medium at every moment, so a
 * crash leaves nothing to repair. Its leaves are hash tables as in Dash (Lu et al. 2020), and are
 * replaced by freezing as in growt (Maier et al. 2016) and BzTree (Arulraj et al. 2018).
 *
 * <pre>
 *   update    1. probe   2. DWCAS the slot, dirty   3. psync   4. let go of the hold
 *   rebuild   1. freeze the slots of some leaves, and persist those that are dirty
 *             2. write new leaves, and new {@link Branches} up to the root    3. psync
 *             4. CAS the root, fresh   5. psync   6. clear fresh, and retire the old blocks
 * </pre>
 *
 * An update linearizes at its DWCAS. Its critical persistence event is the next write-back of that
 * line, or of a fresh root if that comes later. Four rules make this right:
 *
 * <ol>
 *   <li>Whoever answers from a dirty slot persists it first, and a fresh root with it.
 *   <li>An insert persists the dirty slots that its probe has passed, so no crash can leave a key
 *       behind an empty slot.
 *   <li>A slot that is not empty keeps its key, so two inserts of a key meet in one slot. In the
 *       hash map of longs a dead slot comes back to life. In the other maps it stays dead: its
 *       record is gone, or {@link TreeScans#nearest} relies on that.
 *   <li>A {@link Rebuild} leaves the same durable entries under both roots, so a lookup need not
 *       wait for it, and may answer from a frozen slot. The exception is the rebuild of a batch,
 *       whose root is <em>altered</em> and is persisted by whoever meets it.
 * </ol>
 *
 * An update that meets a frozen slot rebuilds the leaf itself, so nobody waits. Likewise, whoever
 * reads a slot that a transaction has marked first sees that one to its end, through {@link Marks}.
 * Each change is also announced to the {@link Watchers}.
 *
 * <p>A key is given as its order and, in a map of bytes, its bytes. A sorted map passes the hash as
 * the order, which serves only within a leaf.
 */
final class BlockTree {
  /** What came of {@link #change}. */
  enum Result {
    HIT,
    MISS,
    /** A batch must persist what it has done so far, and try again. */
    DEFERRED
  }

  final Structure owner;
  final Pool pool;
  final TreeLayout layout;
  final Branches branches;
  final Leaves leaves;
  final Size size = new Size();

  /** Only a hash map of longs has them. */
  final @Nullable LeafHints hints;

  /** The hold that this opening puts on slots. */
  final long hold;

  /** Whether a dead slot can come back to life. */
  final boolean revives;

  final Transactions transactions;

  private final Watchers watchers;
  private final Memory memory;
  private final long rootWord;

  /** How many threads are making room in a leaf. Only one of them can win the root. */
  private final AtomicInteger growing = new AtomicInteger();

  /** It is set after a crash, before any operation runs. */
  private @Nullable TreeCensus census;

  BlockTree(Structure owner, MapKind kind, Transactions transactions) {
    this.owner = owner;
    this.transactions = transactions;
    this.watchers = transactions.watchers;
    this.pool = owner.pool();
    this.memory = pool.medium().pool();
    this.layout = new TreeLayout(memory, pool.image().geometry(), owner.entry(), kind);
    this.branches = new Branches(layout);
    this.leaves = new Leaves(layout);
    this.hold = SlotState.holdFor(pool.image().header().crashEpoch());
    this.rootWord = owner.entry().head();
    this.revives = kind == MapKind.HASH;
    this.hints = kind == MapKind.HASH ? new LeafHints(this) : null;
  }

  /**
   * Takes up a tree after a crash, which has made its root durable. A damaged root stays as it is,
   * so that the pool opens and the map can be dropped.
   */
  void resume(Sweep sweep) {
    long root = memory.load(rootWord) & ~BlockRef.FLAGS;
    if (memory.load(rootWord) != root && root == BlockRef.sealed(root, layout.salt)) {
      memory.store(rootWord, root);
    }
    census = new TreeCensus(this, sweep);
    sweep.add(census);
  }

  /** The number of keys. After a crash, the first call counts those that are not yet counted. */
  long count() {
    return size.sum(census == null ? 0 : census.count());
  }

  /** Whether the key is present; if so, its value is left in the guard. */
  boolean get(Guard guard, long order, byte @Nullable [] key) {
    long slot = locate(guard, order, key);
    persist(guard, guard.link, slot, guard.slotState);
    return SlotState.isLive(guard.slotState);
  }

  /** As {@link #find}, in the key's leaf, which it leaves in {@code link}. */
  long locate(Guard guard, long order, byte @Nullable [] key) {
    return locate(guard, hints == null ? 0 : hints.find(order), order, key);
  }

  /** The same, given 0 or a leaf that has covered the key at some time under this guard. */
  long locate(Guard guard, long hint, long order, byte @Nullable [] key) {
    long leaf = hint;
    long slot = leaf == 0 ? 0 : find(guard, leaf, order, key);
    if (slot == 0 || SlotState.isFrozen(guard.slotState)) {
      long root = root(guard);
      leaf = hints == null ? descend(root, order, key) : hints.descend(guard, root, order);
      guard.slotState = 0;
      slot = leaf == 0 ? 0 : find(guard, leaf, order, key);
    }
    guard.link = leaf;
    return slot;
  }

  /**
   * Applies an update durably, and tells whether it hit. The value that it hit is left in the
   * guard.
   */
  boolean update(
      Guard guard,
      Op op,
      long order,
      byte @Nullable [] key,
      long expected,
      long value,
      @Nullable Probe probe) {
    boolean hit = change(guard, op, order, key, expected, value, probe, false) == Result.HIT;
    long slot = guard.nodeToPersist;
    if (slot != 0) {
      flush(slot);
      drain(guard);
      letGo(slot, guard.stateToPersist);
      if (op.removes() && leaves.looksHollow(guard.link, slot)) {
        shrink(guard, guard.link, order, key);
      }
    }
    return hit;
  }

  /**
   * Applies an update. If it has changed a slot, it leaves that in the guard's {@code
   * nodeToPersist}, with its new state in {@code stateToPersist} and its leaf in {@code link}. The
   * caller must then {@link #flush}, {@link #drain} and {@link #letGo}.
   *
   * @param planned whether a batch has seen to it that the leaf has room, and can defer the update
   */
  Result change(
      Guard guard,
      Op op,
      long order,
      byte @Nullable [] key,
      long expected,
      long value,
      @Nullable Probe probe,
      boolean planned) {
    if (watchers.any()) {
      transactions.seniority.beforeUpdate(this, order, key, op.adds());
    }
    guard.nodeToPersist = 0;
    long hint = hints == null ? 0 : hints.find(order);
    for (boolean roomy = planned; ; hint = 0) {
      long leaf = hint != 0 ? hint : descend(root(guard), order, key);
      long slot = leaf == 0 ? 0 : find(guard, leaf, order, key);
      long state = slot == 0 ? 0 : guard.slotState;
      if (hint != 0 && (slot == 0 || SlotState.isFrozen(state))) {
        continue;
      }
      long found = guard.value;
      boolean live = SlotState.isLive(state);
      boolean hit =
          live && (probe == null ? !op.expects() || found == expected : probe.accepts(found));
      if (live ? !hit || op == Op.INSERT : !op.adds()) {
        persist(guard, leaf, slot, state);
        return hit ? Result.HIT : Result.MISS;
      }
      if (slot == 0
          || SlotState.isFrozen(state)
          || (state == 0 && !roomy && shouldGrow(leaf, guard.hops))) {
        roomy |= grow(guard, leaf, order, key, !live);
        continue;
      }
      settle(leaf);
      long tag = state & SlotState.TAG;
      // A dead slot counts too: the mark of a failed commit may have died behind an empty one.
      if (!live
          && guard.hops * Leaves.slotBytes(leaf) > (slot & (Memory.LINE - 1))
          && !persistPassed(guard, leaf, order, slot, planned)) {
        return Result.DEFERRED;
      }
      if (state == 0) {
        if (BlockRef.isWide(leaf) && !claim(slot, order)) {
          continue;
        }
        tag = leaves.tag(leaf, order, key);
        found = memory.load(slot + Leaves.VALUE);
      } else if (live && key != null) {
        layout.records.removing(pool, guard, found);
        if (SlotState.isDirty(state, hold)) {
          // Else the watchers of an earlier record would not know a dead slot for their key's.
          watchers.announceSlot(this, guard, leaf, slot);
        }
      }
      long updated =
          SlotState.updated(state, tag, op.removes() ? SlotState.DEAD : SlotState.LIVE, hold);
      // Linearization point. A remove leaves the value, which a lookup may be about to read.
      if (memory.dwcas(slot, state, found, updated, op.removes() ? found : value)) {
        // Whoever has cleaned the slot has announced it. The crash checker can stall a thread at
        // this read.
        if (watchers.any() && SlotState.isDirty(memory.load(slot), hold)) {
          watchers.announce(this, order, key, !op.removes(), value, true);
        }
        if (!live || op.removes()) {
          size.add(guard, live ? -1 : 1);
        }
        guard.nodeToPersist = slot;
        guard.stateToPersist = updated;
        guard.link = leaf;
        return live ? Result.HIT : Result.MISS;
      }
    }
  }

  /** The root, without its flags. Its entries are durable, but for those in dirty slots. */
  long root(Guard guard) {
    long root = memory.load(rootWord);
    if ((root & BlockRef.ALTERED) != 0) {
      drain(guard);
    }
    return root == 0 ? 0 : layout.checked(root & ~BlockRef.FLAGS, rootWord);
  }

  boolean hasRoot(long root) {
    return (memory.load(rootWord) & ~BlockRef.FLAGS) == root;
  }

  /** Replaces a root, which has not been reused since the caller's guard began. */
  boolean swapRoot(long root, long replacement, boolean altered) {
    long flagged = replacement | (altered ? BlockRef.FLAGS : BlockRef.FRESH);
    for (long seen = memory.load(rootWord);
        (seen & ~BlockRef.FLAGS) == root;
        seen = memory.load(rootWord)) {
      // Linearization point of the updates that a batch has put into the new leaves.
      if (memory.cas(rootWord, seen, flagged)) {
        return true;
      }
    }
    return false;
  }

  /** The leaf that covers a key, or 0 if the root is. */
  long descend(long root, long order, byte @Nullable [] key) {
    long ref = root;
    for (int level = BlockRef.level(root); level > 0; level--) {
      ref = branches.child(branches.search(ref, order, key));
    }
    return ref;
  }

  /**
   * Returns the slot that has a key, or else the empty one that it would get; 0 if there is
   * neither. It leaves in the guard the slot's state, its value if it is not empty, and how many it
   * passed.
   */
  long find(Guard guard, long leaf, long order, byte @Nullable [] key) {
    long tag = leaves.tag(order);
    long slot = leaves.home(leaf, tag);
    for (int hops = 0, slots = Leaves.slots(leaf); hops < slots; hops++) {
      long state = memory.load(slot);
      if (mayBelongTo(leaf, slot, state, order)) {
        guard.slotState = state;
        guard.hops = hops;
        if (SlotState.isEmpty(state) || hasKey(guard, leaf, slot, state, key)) {
          return slot;
        }
      }
      slot = Leaves.after(leaf, slot);
    }
    guard.slotState = 0;
    return 0;
  }

  /** Whether a slot is free for an order or has its tag. For longs that makes it the key's. */
  boolean mayBelongTo(long leaf, long slot, long state, long order) {
    return (SlotState.isEmpty(state) || (state & layout.compared) == leaves.tag(order))
        && !(BlockRef.isWide(leaf) && isClaimedForOther(slot, order));
  }

  /**
   * Returns a live or dead state of a slot that is not empty, given a state that the caller has
   * just read, and leaves its value in the guard. If the state is live, the slot had that value at
   * some moment of the call, and persisting the state covers the update that stored it.
   */
  long read(Guard guard, long slot, long seen) {
    for (long state = seen; ; state = memory.load(slot)) {
      long value = memory.load(slot + Leaves.VALUE);
      guard.value = value;
      if (SlotState.isLive(state)) {
        long again = memory.load(slot);
        // A mark may have come and gone, but none comes twice.
        if (SlotState.isLive(again) && memory.load(slot + Leaves.VALUE) == value) {
          return again;
        }
      } else if (SlotState.isMarked(state)) {
        transactions.marks.resolve(this, guard, slot);
      } else {
        leaves.checkStatus(slot, state);
        return state;
      }
    }
  }

  /**
   * Adds to a list the durable entries of a leaf whose orders, or in a sorted map heads, lie from
   * one to another. It returns how many of the leaf's slots are used.
   */
  int gather(Guard guard, long leaf, long least, long greatest, Items entries) {
    long low = leaves.low(leaf);
    int used = 0;
    for (long slot = Leaves.first(leaf), end = Leaves.end(leaf);
        slot < end;
        slot += Leaves.slotBytes(leaf)) {
      long state = memory.load(slot);
      used += SlotState.used(state);
      // A slot keeps its key. In a narrow range this test comes out the same for nearly all slots.
      if (Long.compareUnsigned(leaves.order(leaf, low, slot, state) - least, greatest - least) <= 0
          && !SlotState.isEmpty(state)) {
        state = read(guard, slot, state);
        persist(guard, leaf, slot, state);
        if (SlotState.isLive(state)) {
          leaves.addEntry(leaf, low, slot, state, guard.value, entries);
        }
      }
    }
    return used;
  }

  /** Makes a state of a slot durable, or a later one, and announces it. */
  void persist(Guard guard, long leaf, long slot, long state) {
    if (SlotState.isDirty(state, hold)) {
      persistDirty(guard, leaf, slot, state);
    }
  }

  /** Whether a slot that a probe has passed may be empty on the medium. */
  boolean mayBeEmptied(long state) {
    // An empty one has been claimed for another order, and nothing says whether that is durable.
    return SlotState.isEmpty(state) || SlotState.isMarked(state) || SlotState.isDirty(state, hold);
  }

  void flush(long slot) {
    // Else a crash could undo an update that has returned, or that someone has answered from.
    memory.flush(slot);
  }

  /** Waits for the caller's flushes, and makes the root durable if it is fresh. */
  void drain(Guard guard) {
    long root = flushRoot();
    guard.drain();
    confirmRoot(root);
  }

  /** Flushes the root if it is fresh, and returns it with its flags. */
  long flushRoot() {
    long root = memory.load(rootWord);
    if ((root & BlockRef.FRESH) != 0) {
      // Else a crash could go back to a root that lacks an update, or whose blocks have been
      // reused.
      memory.flush(rootWord);
    }
    return root;
  }

  /** Takes the flags off what {@link #flushRoot} returned, once the caller has drained. */
  void confirmRoot(long root) {
    if ((root & BlockRef.FRESH) != 0) {
      if ((root & BlockRef.ALTERED) != 0) {
        watchers.announceAll(this, false);
      }
      memory.cas(rootWord, root, root & ~BlockRef.FLAGS);
    }
  }

  /** Ends the hold on a slot if the caller took it, which the state that the caller left tells. */
  void letGo(long slot, long left) {
    if ((left & SlotState.CHANGED) == 0) {
      memory.clearBits(slot, SlotState.HOLD);
    }
  }

  /** Whether the pool will probably have the blocks for more leaves. */
  boolean canSplit() {
    return pool.canGrow() || pool.blocks().hasRoom();
  }

  /** Must precede any change of a leaf, so that it is counted as the crash left it. */
  void settle(long leaf) {
    if (census != null) {
      census.settle(leaf);
    }
  }

  private void persistDirty(Guard guard, long leaf, long slot, long state) {
    long held = (state & ~SlotState.CHANGED) | hold;
    boolean taken = (state & SlotState.HOLD) == 0 && memory.cas(slot, state, held);
    watchers.announceSlot(this, guard, leaf, slot);
    flush(slot);
    drain(guard);
    if (SlotState.isDead(state) && !revives) {
      // It never changes again. Announced once more, it would outdate those who saw its key anew.
      memory.clearBits(slot, SlotState.HOLD | SlotState.CHANGED);
    } else if (taken) {
      letGo(slot, held);
    }
  }

  /**
   * Whether a slot with the right tag is the key's. If so, its state and value are in the guard.
   */
  private boolean hasKey(Guard guard, long leaf, long slot, long seen, byte @Nullable [] key) {
    long state = read(guard, slot, seen);
    guard.slotState = state;
    if (SlotState.isLive(state)) {
      if (key == null) {
        return true;
      }
      guard.touched = layout.records.readAhead(guard.value);
      return layout.records.hasKey(guard.value, key);
    }
    if (!revives) {
      // It may have been the key's, and an answer or an insert rests on its being dead.
      persist(guard, leaf, slot, state);
    }
    return revives;
  }

  private boolean isClaimedForOther(long slot, long order) {
    long claim = memory.load(slot + Leaves.CLAIM);
    return claim != 0 && claim != Leaves.claim(order);
  }

  boolean claim(long slot, long order) {
    return memory.cas(slot + Leaves.CLAIM, 0, Leaves.claim(order))
        || !isClaimedForOther(slot, order);
  }

  /**
   * Makes the slots durable that an insert has passed, or returns false if that needs a psync and
   * can wait. Those in the line of its own slot go to the medium with that.
   */
  private boolean persistPassed(Guard guard, long leaf, long order, long slot, boolean canWait) {
    for (long at = leaves.home(leaf, leaves.tag(order)); at != slot; at = Leaves.after(leaf, at)) {
      long state = memory.load(at);
      if ((at ^ slot) >= Memory.LINE && mayBeEmptied(state)) {
        if (canWait) {
          return false;
        }
        if (SlotState.isDirty(state, hold)) {
          persistDirty(guard, leaf, at, state);
        } else {
          flush(at);
          drain(guard);
        }
      }
    }
    return true;
  }

  /** Whether to rebuild a leaf that still has a slot for the key. */
  private boolean shouldGrow(long leaf, long hops) {
    return Leaves.isLongProbe(leaf, hops)
        && growing.get() == 0
        && Leaves.isCrowded(leaf, leaves.countUsed(leaf))
        && canSplit();
  }

  /**
   * Tries to replace a leaf that is frozen or crowded, and tells whether this thread did. If the
   * pool is full, it makes do with a leaf of the same size, which has no frozen or dead slots.
   */
  private boolean grow(Guard guard, long leaf, long order, byte @Nullable [] key, boolean adding) {
    growing.incrementAndGet();
    try {
      // A split that is bound to fail could freeze the neighbours, whose updates would do the same
      // to this leaf. And a leaf that gave up lines in a full pool might not get them back.
      boolean splits =
          canSplit() || leaf == 0 || (adding && Leaves.isCrowded(leaf, leaves.countLive(leaf)));
      return rebuild(guard, splits ? Rebuild.Goal.GROW : Rebuild.Goal.RENEW, leaf, order, key);
    } catch (NoRoom e) {
      if (pool.canGrow() || leaf == 0 || (adding && leaves.countLive(leaf) == Leaves.slots(leaf))) {
        throw e;
      }
      return rebuild(guard, Rebuild.Goal.RENEW, leaf, order, key);
    } finally {
      growing.decrementAndGet();
    }
  }

  private void shrink(Guard guard, long leaf, long order, byte @Nullable [] key) {
    long found = guard.value;
    try {
      boolean done = false;
      while (!done && descend(root(guard), order, key) == leaf) {
        done = rebuild(guard, Rebuild.Goal.SHRINK, leaf, order, key);
      }
    } catch (NoRoom e) {
      // The remove is done. The leaf stays frozen, and its next update replaces it.
    }
    guard.value = found;
  }

  private boolean rebuild(
      Guard guard, Rebuild.Goal goal, long leaf, long order, byte @Nullable [] key) {
    long root = root(guard);
    if (descend(root, order, key) != leaf) {
      return false;
    }
    Rebuild rebuild = Workspace.of(guard).rebuild();
    rebuild.targets.size = 0;
    rebuild.targets.add(order, 0, 0, Items.NO_HEAD, key);
    return rebuild.run(this, guard, goal, root);
  }
}
