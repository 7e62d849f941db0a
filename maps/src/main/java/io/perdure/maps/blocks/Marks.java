package io.perdure.maps.blocks;

import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.Sweep;
import io.perdure.spi.Memory;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * What an operation does when it meets a marked slot: it helps the {@link Commit} to its decision,
 * makes that durable, and puts the plain value back. One commit at a time is undecided, so a mark
 * of any other, and one from before a crash, has its final meaning.
 */
final class Marks {
  /** A few microseconds, in which a thread that is running usually decides its own commit. */
  private static final int SPINS = 256;

  private final Pool pool;
  private final Memory memory;

  /** A commit is taken from here only once it is decided. */
  private final AtomicReference<@Nullable Commit> undecided = new AtomicReference<>();

  Marks(Pool pool) {
    this.pool = pool;
    this.memory = pool.medium().pool();
  }

  /** Takes the caller's own commit to its decision, after those that come before it. */
  void decide(Guard guard, Commit commit) {
    while (!undecided.compareAndSet(null, commit)) {
      Commit other = undecided.get();
      if (other != null) {
        help(guard, other);
      }
    }
    try {
      commit.decide(guard, true);
    } catch (Throwable thrown) {
      // This takes no call, which could overflow the stack again.
      commit.abandoned = true;
      throw thrown;
    } finally {
      if (!commit.isOpen()) {
        undecided.compareAndSet(commit, null);
      }
    }
  }

  /** Must precede a rebuild, whose freezing would make a large commit start all over. */
  void helpIfLarge(Guard guard) {
    Commit other = undecided.get();
    if (other != null && other.isLarge()) {
      help(guard, other);
    }
  }

  /** Takes a step towards the end of the mark in a slot, if it has one. The caller looks again. */
  void resolve(BlockTree tree, Guard guard, long slot) {
    long state = memory.load(slot);
    long mark = memory.load(slot + Leaves.VALUE);
    if (!SlotState.isMarked(state) || !holds(slot, state, mark)) {
      return;
    }
    long status = Descriptor.statusOffset(tree.layout, slot, state, mark);
    Commit other = undecided.get();
    if (other != null && other.status == status) {
      help(guard, other);
      return;
    }
    if (memory.load(slot + Leaves.VALUE) != mark) {
      // A mark that was tentative may have become real before the decision.
      return;
    }
    boolean takesNew = Descriptor.takesNew(tree.layout, slot, state, mark);
    if (takesNew && memory.load(status) != Descriptor.Status.DURABLE.word(status)) {
      // Else a crash could undo a transaction that someone has answered from, or keep a part of it.
      memory.flush(status);
      guard.drain();
      memory.store(status, Descriptor.Status.DURABLE.word(status));
    } else if (!takesNew && !Descriptor.isLive(mark, false)) {
      // Else an insert could pass the slot as a clean one, and a crash could empty it.
      persistSlot(guard, slot);
    }
    Sweep sweep = pool.sweep();
    if (sweep == null || !sweep.isPending()) {
      remove(slot, mark, takesNew);
      return;
    }
    pool.change(
        guard,
        held -> {
          remove(slot, mark, takesNew);
          // Else a crash could bring back a mark whose descriptor the sweep has freed.
          persistSlot(held, slot);
        });
  }

  /**
   * Replaces a mark, in either form, by the value that it stands for, unless it is gone already.
   * That changes no entry, so it is allowed in a frozen slot, and does not make the slot dirty.
   */
  void remove(long slot, long mark, boolean committed) {
    while (true) {
      long state = memory.load(slot);
      long found = memory.load(slot + Leaves.VALUE);
      if (!SlotState.isMarked(state) || !Descriptor.isSamePair(found, mark)) {
        return;
      }
      boolean takesNew = committed && !Descriptor.isTentative(found);
      long status = Descriptor.isLive(mark, takesNew) ? SlotState.LIVE : SlotState.DEAD;
      long value = Descriptor.value(memory, mark, takesNew);
      if (memory.dwcas(slot, state, found, (state & ~SlotState.STATUS) | status, value)) {
        return;
      }
    }
  }

  /** Resolves a slot until it has no mark. */
  void clear(BlockTree tree, Guard guard, long slot) {
    while (SlotState.isMarked(memory.load(slot))) {
      resolve(tree, guard, slot);
    }
  }

  /**
   * Has a slot reach the medium before any later store. Each caller says which crash that is for.
   */
  void persistSlot(Guard guard, long slot) {
    memory.flush(slot);
    guard.order();
  }

  /** Whether a slot is live, or has a mark that stands for a live key so far. */
  boolean isLive(TreeLayout layout, long slot) {
    while (true) {
      long state = memory.load(slot);
      if (!SlotState.isMarked(state)) {
        return SlotState.isLive(state);
      }
      long mark = memory.load(slot + Leaves.VALUE);
      if (holds(slot, state, mark)) {
        return Descriptor.isLive(mark, Descriptor.takesNew(layout, slot, state, mark));
      }
    }
  }

  /** Whether a slot has two words at one moment, which no number of single reads can tell. */
  boolean holds(long slot, long state, long word) {
    return memory.dwcas(slot, state, word, state, word);
  }

  private void help(Guard guard, Commit other) {
    for (int spin = 0; spin < SPINS; spin++) {
      if (!other.equals(undecided.get())) {
        return;
      }
      Thread.onSpinWait();
    }
    // If this throws, it may leave a mark, and only recovery can free the descriptor.
    pool.change(
        other,
        commit -> {
          if (commit.join()) {
            commit.decide(guard, false);
            undecided.compareAndSet(commit, null);
            commit.leave(guard);
          }
        });
  }
}
