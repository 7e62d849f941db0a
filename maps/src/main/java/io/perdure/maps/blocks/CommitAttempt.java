package io.perdure.maps.blocks;

import io.perdure.engine.PreImages;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.LongMap;
import io.perdure.runtime.Guard;
import io.perdure.runtime.NoRoom;
import io.perdure.spi.Extent;
import io.perdure.spi.Memory;
import io.perdure.spi.Space;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One try at committing a transaction, as its own thread makes it under one guard.
 *
 * <pre>
 *   1. look each key up, and write the records, the {@link Descriptor} and the blocks of a {@link RoomPlan}
 *   2. psync     3. change the roots     4. decide the {@link Commit}, with a second psync
 *   5. psync the status                  6. take the marks off
 * </pre>
 *
 * All that needs space comes in the first step. The last one needs no psync, since a mark means the
 * same as the value that replaces it. Only the descriptor has to wait until those slots are
 * durable, and the first psync of the guard's next commit sees to that.
 */
final class CommitAttempt {
  private final Transactions transactions;
  private final TxView view;
  private final Guard guard;
  private final Memory memory;
  private final List<KeyUse> uses;
  private final List<BlockTree> trees = new ArrayList<>(4);

  // For each key: whether it is live, its leaf and its mark; and its old and its new value in turn.
  private final boolean[] live;
  private final long[] leaves;
  private final long[] marks;
  private final long[] values;

  /** How many of the keys have their new value, which may be a record. */
  private int prepared;

  /** The descriptor's extents, and then zeros. */
  private final long[] extents;

  /** The extents of the records that it replaces or removes. */
  private final LongList replaced = new LongList();

  private final ReadAhead ahead;
  private @Nullable RoomPlan room;

  CommitAttempt(Transactions transactions, TxView view, Guard guard) {
    this.transactions = transactions;
    this.view = view;
    this.guard = guard;
    this.memory = transactions.pool.medium().pool();
    this.uses = view.keys.uses;
    this.live = new boolean[uses.size()];
    this.leaves = new long[uses.size()];
    this.marks = new long[uses.size()];
    this.values = new long[2 * uses.size()];
    this.extents = new long[Math.ceilDiv(uses.size(), Descriptor.PAIRS_IN_LINE)];
    this.ahead = new ReadAhead(guard, uses, live, leaves, values);
  }

  /**
   * Tells whether it has committed. If not, or if it throws {@link NoRoom}, no entry has changed.
   */
  boolean run() {
    List<PreImages> backups = transactions.backups.list();

    if (!lookUp()) {
      return false;
    }
    for (int backup = 0; backup < backups.size(); backup++) {
      // Once a backup has ended, what was looked up may be the work of a commit that it has not
      // seen.
      if (transactions.backups.list().contains(backups.get(backup))) {
        preserve(backups.get(backup));
      }
    }
    prepare();
    if (room != null && !room.publish()) {
      discard();
      drainRoots();
      return false;
    }
    Commit commit = new Commit(uses, trees, backups, extents, marks, values, leaves, ahead);
    boolean committed;
    try {
      transactions.marks.decide(guard, commit);
    } finally {
      // A helper may have committed it, even if this thread throws.
      committed = commit.hasCommitted();
      if (committed) {
        countKeys();
      }
    }
    if (committed) {
      // Else a crash could undo a transaction that has returned, or keep a part of it.
      memory.flush(commit.status);
      drain();
    } else {
      drainRoots();
    }
    for (int index = 0; index < marks.length; index++) {
      ahead.beforeSlot(index);
      if (committed) {
        transactions.marks.remove(commit.slots[index], marks[index], true);
      } else if (commit.slots[index] != 0) {
        transactions.marks.clear(uses.get(index).tree, guard, commit.slots[index]);
      }
    }
    commit.leave(guard);
    if (committed) {
      account(commit);
    } else {
      discardRecords();
    }
    return committed;
  }

  /**
   * Finds the old values, and tells whether they are what the function has seen. A dirty one needs
   * no psync of its own, since its slot is persisted and announced with its mark.
   */
  private boolean lookUp() {
    for (int index = 0; index < live.length; index++) {
      ahead.beforeLookup(index);
      KeyUse use = uses.get(index);
      if (!trees.contains(use.tree)) {
        if (use.tree.owner.isDropped()) {
          return false;
        }
        trees.add(use.tree);
      }
      long slot = use.tree.locate(guard, leaves[index], use.order, use.key);
      live[index] = SlotState.isLive(guard.slotState);
      leaves[index] = guard.link;
      values[2 * index] = SlotState.isEmpty(guard.slotState) ? 0 : guard.value;
      if (use.sawOther(live[index], guard.value)) {
        view.outdate(false);
        return false;
      }
      if (RoomPlan.concerns(guard)) {
        room().add(use, slot);
      }
      if (use.written && use.key != null && live[index]) {
        // The record is in the cache now, and is not going to be later.
        use.tree.layout.records.removing(transactions.pool, guard, values[2 * index]);
        use.tree.layout.records.forEachExtent(values[2 * index], replaced::add);
      }
    }
    // Else a record that the function has read could have been replaced by one at the same place.
    return !view.isStale();
  }

  private RoomPlan room() {
    if (room == null) {
      room = new RoomPlan(guard);
    }
    return room;
  }

  /** Gives a backup the values that the commit is going to replace. */
  private void preserve(PreImages backup) {
    for (int index = 0; index < live.length; index++) {
      KeyUse use = uses.get(index);
      long old = values[2 * index];
      if (use.written && use.key != null) {
        byte[] value = live[index] ? use.tree.layout.records.value(old) : null;
        backup.keep((ByteMap) use.tree.owner, use.key, value);
      } else if (use.written) {
        long key = use.tree.owner instanceof BlockHashMap map ? map.key(use.order) : use.order;
        backup.keep((LongMap) use.tree.owner, key, live[index] ? old : null);
      }
    }
  }

  /** Writes all that is new, and makes the first psync. */
  private void prepare() {
    for (KeyUse use = transactions.hollow.poll(); use != null; use = transactions.hollow.poll()) {
      room().addHollow(use);
    }
    try {
      for (; prepared < live.length; prepared++) {
        ahead.beforeWrite(prepared);
        values[2 * prepared + 1] = newValue(uses.get(prepared), prepared);
      }
      describe();
      // It comes last, so that the roots have little time to change.
      if (room != null) {
        room.build();
      }
    } catch (NoRoom e) {
      ahead.discardExtents();
      if (room != null) {
        room.discard();
      }
      discard();
      throw e;
    }
    guard.lines.flushAwaited();
    // Else a crash could keep a mark or a root, and lose what it refers to.
    guard.order();
    guard.lines.retireWaiting();
  }

  /** A key that is only read keeps its value, and so does a slot that dies. */
  private long newValue(KeyUse use, int index) {
    if (use.key != null && use.newBytes != null) {
      return use.tree.layout.records.write(guard, ahead.takeExtent(index), use.key, use.newBytes);
    }
    return use.puts ? use.newLong : values[2 * index];
  }

  private void describe() {
    int most = Extent.MAX_LINES;
    for (int first = 0, count = 0; first < marks.length; count++) {
      int lines = Math.ceilDiv(marks.length - first, Descriptor.PAIRS_IN_LINE);
      long extent;
      try {
        extent = guard.lines.allocate(Space.DATA, Math.min(lines, most));
      } catch (NoRoom e) {
        if (marks.length <= Commit.LARGE) {
          throw e;
        }
        // There may only be no long run of free lines, which is not worth starting all over for.
        most = 1;
        extent = guard.lines.allocate(Space.DATA, most);
      }
      extents[count] = extent;
      Descriptor.write(memory, extent, Descriptor.status(extents), values, first);
      int pairs = Math.min(marks.length - first, Extent.lines(extent) * Descriptor.PAIRS_IN_LINE);
      for (int pair = 0; pair < pairs; pair++, first++) {
        KeyUse use = uses.get(first);
        long tag = use.tree.leaves.tag(use.order);
        boolean newLive = use.written ? use.puts : live[first];
        marks[first] = Descriptor.mark(extent, pair, tag, live[first], newLive);
      }
    }
  }

  private void drain() {
    if (room != null && room.hasRebuilds()) {
      room.drain();
    } else {
      guard.drain();
    }
  }

  private void drainRoots() {
    if (room != null && room.hasRebuilds()) {
      room.drain();
    }
  }

  private void countKeys() {
    for (int index = 0; index < live.length; index++) {
      KeyUse use = uses.get(index);
      if (use.written && use.puts != live[index]) {
        use.tree.size.add(guard, use.puts ? 1 : -1);
      }
    }
  }

  /** Retires the old records, and notes the leaves that have become hollow. */
  private void account(Commit commit) {
    for (int index = 0; index < replaced.size(); index++) {
      guard.lines.retire(replaced.get(index));
    }
    Set<Long> hollow = null;
    for (int index = 0; index < live.length; index++) {
      KeyUse use = uses.get(index);
      BlockTree tree = use.tree;
      long leaf = leaves[index];
      long slot = commit.slots[index];
      if (use.written
          && live[index]
          && !use.puts
          && (hollow == null || !hollow.contains(leaf))
          && tree.leaves.looksHollow(
              leaf,
              slot >= Leaves.first(leaf) && slot < Leaves.end(leaf) ? slot : Leaves.first(leaf))) {
        hollow = hollow == null ? new HashSet<>() : hollow;
        hollow.add(leaf);
        transactions.hollow.add(use);
      }
    }
  }

  /** Frees the records and the descriptor, which no slot has referred to. */
  private void discard() {
    discardRecords();
    for (int count = 0; count < extents.length && extents[count] != 0; count++) {
      guard.lines.discard(extents[count]);
    }
  }

  private void discardRecords() {
    for (int index = 0; index < prepared; index++) {
      KeyUse use = uses.get(index);
      if (use.newBytes != null) {
        use.tree.layout.records.forEachExtent(values[2 * index + 1], guard.lines::discard);
      }
    }
  }
}
