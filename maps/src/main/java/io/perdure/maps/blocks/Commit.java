package io.perdure.maps.blocks;

import io.perdure.engine.PreImages;
import io.perdure.runtime.Guard;
import io.perdure.spi.Memory;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The part of a commit that any thread can do: a multi-word CAS over the slots of all the keys that
 * a transaction has used, after Harris, Fraser and Pratt (2002), made durable as in PMwCAS (Wang et
 * al. 2018).
 *
 * <pre>
 *   1. mark each slot, if it still has its old value     2. psync
 *   3. announce the new values                           4. CAS the status to committed
 * </pre>
 *
 * A thread may stall just before it marks a slot, and find the old value there again long after the
 * commit. So a mark is first <em>tentative</em>, which stands for the old value whatever the
 * status, and becomes real only if the commit is still open after that. Whoever has marked too late
 * takes the mark off again, and the descriptor is retired by the last thread to {@link #leave}.
 */
final class Commit {
  /** A commit of more keys than this is likely to meet the rebuilds of others. */
  static final int LARGE = 64;

  /** What came of a probe in one leaf. */
  private enum Outcome {
    MARKED,
    CHANGED,
    /** The key's slot is frozen, or it has none. */
    NO_SLOT
  }

  /** The offset of the status word. */
  final long status;

  /** The slot that each key's mark was seen in while the commit was open, or 0. */
  final long[] slots;

  /** Whether its owner has thrown. Then no guard keeps the old values from reuse, so it fails. */
  volatile boolean abandoned;

  private final Transactions transactions;
  private final Memory memory;
  private final List<KeyUse> uses;
  private final List<BlockTree> trees;
  private final List<PreImages> backups;
  private final long[] marks;
  private final long[] values;
  private final long open;
  private final long[] extents;

  /** The owner and the helpers that have not left. One that throws never does. */
  private final AtomicInteger users = new AtomicInteger(1);

  /** Each key's leaf. Only the owner may use them, since only its guard keeps them from reuse. */
  private final long[] leaves;

  /** It is the owner's too. */
  private final ReadAhead ahead;

  /**
   * Describes a commit whose descriptor is durable.
   *
   * @param backups those that have been given the old values
   * @param extents those of the descriptor, and then zeros
   * @param values the old and the new value of each key, in turn
   */
  Commit(
      List<KeyUse> uses,
      List<BlockTree> trees,
      List<PreImages> backups,
      long[] extents,
      long[] marks,
      long[] values,
      long[] leaves,
      ReadAhead ahead) {
    this.transactions = trees.getFirst().transactions;
    this.memory = trees.getFirst().layout.memory;
    this.uses = uses;
    this.trees = trees;
    this.backups = backups;
    this.extents = extents;
    this.status = Descriptor.status(extents);
    this.marks = marks;
    this.values = values;
    this.leaves = leaves;
    this.ahead = ahead;
    this.slots = new long[marks.length];
    this.open = Descriptor.Status.OPEN.word(status);
  }

  boolean isLarge() {
    return marks.length > LARGE;
  }

  boolean hasCommitted() {
    return Descriptor.Status.commits(memory.load(status), status);
  }

  /** Lets a helper work on the commit, unless everybody has left it. */
  boolean join() {
    return users.getAndUpdate(count -> count == 0 ? 0 : count + 1) != 0;
  }

  /** The caller has taken off the marks that are its to take, and is going to make no more. */
  void leave(Guard guard) {
    if (users.decrementAndGet() == 0) {
      guard.lines.retireAfter(slots, extents);
    }
  }

  /** Returns only once the commit is decided. If the stack overflows, it may still be open. */
  void decide(Guard guard, boolean owner) {
    Descriptor.Status decision = Descriptor.Status.FAILED;
    try {
      if (isOpen() && markAll(guard, owner) && !abandoned && transactions.backups.are(backups)) {
        persistMarks(guard);
        announce();
        decision = Descriptor.Status.COMMITTED;
      }
    } finally {
      // Linearization point.
      memory.cas(status, open, decision.word(status));
    }
  }

  boolean isOpen() {
    return memory.load(status) == open;
  }

  private boolean markAll(Guard guard, boolean owner) {
    for (int tree = 0; tree < trees.size(); tree++) {
      // Dropping a map has waited for the owner, but perhaps not for this thread.
      if (trees.get(tree).owner.isDropped()) {
        return false;
      }
    }
    for (int index = 0; index < marks.length; index++) {
      if (owner) {
        ahead.beforeSlot(index);
      }
      KeyUse use = uses.get(index);
      long leaf = owner ? leaves[index] : 0;
      Outcome outcome = leaf == 0 ? Outcome.NO_SLOT : markIn(guard, leaf, index);
      while (outcome == Outcome.NO_SLOT) {
        long present = use.tree.descend(use.tree.root(guard), use.order, use.key);
        if (present == leaf) {
          use.fullLeaf = leaf;
          return false;
        }
        leaf = present;
        outcome = markIn(guard, leaf, index);
      }
      if (outcome == Outcome.CHANGED || !isOpen()) {
        return false;
      }
      if (owner) {
        leaves[index] = leaf;
      }
    }
    return true;
  }

  /** It probes as {@link BlockTree#find} does, but passes the marks of this commit. */
  private Outcome markIn(Guard guard, long leaf, int index) {
    KeyUse use = uses.get(index);
    BlockTree tree = use.tree;
    tree.settle(leaf);
    long tag = tree.leaves.tag(use.order);
    long slot = tree.leaves.home(leaf, tag);
    for (int left = Leaves.slots(leaf); left > 0; left--) {
      Outcome outcome = markAt(guard, leaf, slot, index);
      if (outcome != null) {
        return outcome;
      }
      if (!Descriptor.isLive(marks[index], false) && tree.mayBeEmptied(memory.load(slot))) {
        // Else a crash could leave a new key behind an empty slot.
        memory.flush(slot);
      }
      slot = Leaves.after(leaf, slot);
    }
    return Outcome.NO_SLOT;
  }

  /** Returns null if the slot is not the key's. */
  private @Nullable Outcome markAt(Guard guard, long leaf, long slot, int index) {
    KeyUse use = uses.get(index);
    BlockTree tree = use.tree;
    long mark = marks[index];
    while (true) {
      long state = memory.load(slot);
      boolean empty = SlotState.isEmpty(state);
      if (!tree.mayBelongTo(leaf, slot, state, use.order)
          || (SlotState.isDead(state) && !tree.revives)) {
        return null;
      }
      long word = memory.load(slot + Leaves.VALUE);
      if (!isOpen()) {
        return Outcome.CHANGED;
      }
      boolean marked = SlotState.isMarked(state);
      boolean expected =
          !marked
              && SlotState.isLive(state) == Descriptor.isLive(mark, false)
              && (empty || word == values[2 * index]);
      if (expected && !SlotState.isFrozen(state)) {
        if (!(empty && BlockRef.isWide(leaf) && !tree.claim(slot, use.order))
            && place(guard, leaf, slot, state, word, index)) {
          return Outcome.MARKED;
        }
        continue;
      }
      if (!transactions.marks.holds(slot, state, word)) {
        continue;
      }
      if (!marked) {
        if (use.key != null && !empty && !tree.layout.records.hasKey(word, use.key)) {
          return null;
        }
        if (empty && !tree.mayBelongTo(leaf, slot, state, use.order)) {
          return null;
        }
        return SlotState.isFrozen(state) ? Outcome.NO_SLOT : Outcome.CHANGED;
      } else if (Descriptor.isSamePair(word, mark)) {
        confirm(slot, word, index);
        return Outcome.MARKED;
      } else if (Descriptor.statusOffset(tree.layout, slot, state, word) == status) {
        return null;
      } else if (isOpen()) {
        transactions.marks.resolve(tree, guard, slot);
      }
    }
  }

  /** Tries to mark a slot that has the old value. The mark keeps the slot as dirty as it was. */
  private boolean place(Guard guard, long leaf, long slot, long state, long word, int index) {
    KeyUse use = uses.get(index);
    long tagged = state == 0 ? use.tree.leaves.tag(leaf, use.order, use.key) : state;
    long tentative = Descriptor.tentative(marks[index], guard);
    if (!memory.dwcas(slot, state, word, tagged | SlotState.MARKED, tentative)) {
      return false;
    }
    confirm(slot, tentative, index);
    if (!isOpen()) {
      // The owner may have taken the marks off already.
      transactions.marks.clear(use.tree, guard, slot);
      // Else a crash could bring the mark back once its descriptor has been reused.
      transactions.marks.persistSlot(guard, slot);
    }
    return true;
  }

  /** Makes real the mark that the caller has just seen in a slot, unless the commit is decided. */
  private void confirm(long slot, long seen, int index) {
    if (!isOpen()) {
      return;
    }
    slots[index] = slot;
    while (Descriptor.isTentative(seen)) {
      long state = memory.load(slot);
      if (!SlotState.isMarked(state)
          || memory.dwcas(slot, state, seen, state, marks[index])
          || memory.load(slot + Leaves.VALUE) != seen) {
        return;
      }
    }
  }

  private void persistMarks(Guard guard) {
    for (long slot : slots) {
      // Else a crash could keep the status, and only some of the writes.
      memory.flush(slot);
    }
    for (int tree = 0; tree < trees.size(); tree++) {
      trees.get(tree).flushRoot();
    }
    guard.order();
  }

  /** Keys that were only read are announced too: they may have changed back, as yet unannounced. */
  private void announce() {
    Watchers watchers = transactions.watchers;
    for (int index = 0; index < marks.length && watchers.any(); index++) {
      KeyUse use = uses.get(index);
      boolean live = Descriptor.isLive(marks[index], true);
      watchers.announce(use.tree, use.order, use.key, live, values[2 * index + 1], false);
    }
  }
}
