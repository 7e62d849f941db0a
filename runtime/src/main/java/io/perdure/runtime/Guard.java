package io.perdure.runtime;

import io.perdure.spi.Allocator;
import io.perdure.spi.Memory;
import io.perdure.spi.Space;

/**
 * An operation's hold on a pool. While it is held, the pool stays mapped and nothing that the
 * operation can reach is reused. One thread holds it at a time, so its fields are plain.
 *
 * <p>It also carries the operation's registers, which let a method return several words without
 * allocating.
 */
public final class Guard extends Padding {
  /** The length of {@link #notes}. */
  public static final int NOTES = 48;

  /** The last cell before the position that a find sought. */
  public long pred;

  /** The link that the find read from {@link #pred}. */
  public long link;

  /** The value that an operation found. */
  public long value;

  /** How many cells the last find passed. */
  public long hops;

  /** Room for an operation's notes. */
  public final long[] notes = new long[NOTES];

  private final Epochs epochs;
  private final Memory memory;
  private final Allocator allocator;
  private final Limbo limbo;
  private final int slot;
  private final Memory words;
  private final long word;

  private long uncounted;
  private long searchPsyncs;
  private long insertPsyncs;
  private long removePsyncs;
  private long otherPsyncs;

  Guard(Epochs epochs, Memory memory, Allocator allocator, Limbo limbo, int slot) {
    this.epochs = epochs;
    this.memory = memory;
    this.allocator = allocator;
    this.limbo = limbo;
    this.slot = slot;
    this.words = epochs.words();
    this.word = Epochs.word(slot);
  }

  /** Takes this guard's slot, if it is idle. */
  boolean tryEnter() {
    return Epochs.tryEnter(words, word);
  }

  /** A small number that no other running operation has. */
  public int slot() {
    return slot;
  }

  /** Ends the hold, and books the psyncs made under it. */
  public void exit(Activity activity) {
    if (uncounted != 0) {
      book(activity);
    }
    Epochs.exit(words, word);
  }

  /** Ends a hold that was taken for the pool's own work. */
  public void exit() {
    exit(Activity.OTHER_UPDATE);
  }

  /** Drains this thread's flushes, as one psync of the operation. */
  public void drain() {
    uncounted++;
    memory.drain();
  }

  /**
   * Returns a free line of a node chunk, which still holds its last node.
   *
   * @throws NoRoom if there is none
   */
  public long allocateNode() {
    return allocate(Space.NODES, 1);
  }

  /**
   * Returns an extent of at least one line and at most this many.
   *
   * @throws NoRoom if there is none
   */
  public long allocate(Space space, int lines) {
    long extent = allocator.allocate(slot, space, lines);
    if (extent == 0) {
      throw NoRoom.INSTANCE;
    }
    return extent;
  }

  /** Must precede any step that may make an extent unreachable after a crash. */
  public void removing(long extent) {
    allocator.removing(slot, extent);
  }

  /**
   * Frees an extent that is durably unreachable, once no running operation can be looking at it.
   */
  public void retire(long extent) {
    allocator.removed(slot, extent);
    if (limbo.add(extent, epochs.epoch())) {
      epochs.tryAdvance();
      freeRipe();
    }
  }

  /** Frees at once an extent that is durably unreachable and that no other thread can see. */
  public void discard(long extent) {
    allocator.removed(slot, extent);
    allocator.free(slot, extent);
  }

  /** Gives up all that this slot holds and no operation can see. */
  void yieldSpace(boolean quiescent) {
    if (quiescent) {
      limbo.freeUpTo(Long.MAX_VALUE, allocator, slot);
    } else {
      freeRipe();
    }
    allocator.releaseCache(slot);
  }

  long retiredLines() {
    return limbo.lines();
  }

  long reclaimedLines() {
    return limbo.reclaimed();
  }

  long psyncs(Activity activity) {
    return switch (activity) {
      case SEARCH -> searchPsyncs;
      case INSERT -> insertPsyncs;
      case REMOVE -> removePsyncs;
      case OTHER_UPDATE -> otherPsyncs;
    };
  }

  private void freeRipe() {
    limbo.freeUpTo(epochs.epoch() - 2, allocator, slot);
  }

  /** Books the psyncs made so far under this hold. */
  public void book(Activity activity) {
    if (activity == Activity.INSERT) {
      insertPsyncs += uncounted;
    } else if (activity == Activity.REMOVE) {
      removePsyncs += uncounted;
    } else if (activity == Activity.SEARCH) {
      searchPsyncs += uncounted;
    } else {
      otherPsyncs += uncounted;
    }
    uncounted = 0;
  }
}
