package io.perdure.runtime;

import io.perdure.spi.Memory;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The {@link Guard} of each slot, and the quick way for a thread to get one. */
public final class Guards {
  /** Whoever can reach the guards thus keeps the pool from being released. */
  private final Pool pool;

  private final Medium medium;
  private final Epochs epochs;
  private final Pages limboPages;

  /** An element is made and read only by whoever holds its slot, statistics aside. */
  private final @Nullable Guard[] bySlot;

  /** The guard that a thread had last. Racy, and shared by threads whose numbers collide. */
  private final @Nullable Guard[] favourites;

  Guards(Pool pool, Epochs epochs) {
    this.pool = pool;
    this.medium = pool.medium();
    this.epochs = epochs;
    this.limboPages = Limbo.pages(medium, pool.image().geometry());
    this.bySlot = new Guard[medium.slots()];
    this.favourites = new Guard[medium.slots()];
  }

  /**
   * Takes a slot, and returns its guard.
   *
   * @throws IllegalStateException if the pool is closed
   */
  @SuppressWarnings("ReachabilityFenceUsage") // A call that throws has taken no slot.
  public Guard enter() {
    int thread = medium.thread() & (favourites.length - 1);
    Guard guard = favourites[thread];
    if (guard == null || !guard.tryEnter()) {
      guard = of(epochs.enter());
      favourites[thread] = guard;
    }
    // Else the releaser could run before the slot is taken, and turn the operation away.
    Reference.reachabilityFence(this);
    return guard;
  }

  /**
   * Has each idle slot give up what it holds and no operation can see. Returns false if some slot
   * was busy.
   */
  boolean yieldIdleSpace() {
    boolean all = true;
    for (int slot = epochs.slotsUsed() - 1; slot >= 0; slot--) {
      if (!epochs.tryEnter(slot)) {
        all = false;
        continue;
      }
      Guard guard = of(slot);
      try {
        pool.change(guard.lines, lines -> lines.yieldSpace(false));
      } finally {
        guard.exit();
      }
    }
    return all;
  }

  /** Takes every slot for good, once its operation has ended. */
  void close() {
    epochs.close(() -> Arrays.fill(favourites, null));
  }

  /** Runs an action while no operation runs. The caller holds no guard. */
  void pause(Runnable action) {
    epochs.pause(() -> Arrays.fill(favourites, null), () -> pool.change(action, Runnable::run));
  }

  /** The lines of some slot, for use in a {@link #pause}. */
  SlotLines spareLines() {
    return of(0).lines;
  }

  /** Has every slot use the pool's new allocator, in a {@link #pause}. */
  void renewAllocator() {
    for (Guard guard : bySlot) {
      if (guard != null) {
        guard.lines.allocator = pool.allocator();
      }
    }
  }

  /** Has every slot give up all that it holds, in a {@link #pause} or after {@link #close}. */
  void yieldAllSpace() {
    for (Guard guard : bySlot) {
      if (guard != null) {
        guard.lines.yieldSpace(true);
      }
    }
  }

  /** The bytes that are removed, and wait for running operations to end. */
  public long retiredBytes() {
    return sum(guard -> guard.lines.retired()) * Memory.LINE;
  }

  /** The lines that have ever been freed after such a wait. */
  long reclaimedLines() {
    return sum(guard -> guard.lines.reclaimed());
  }

  long psyncs(Activity activity) {
    return sum(guard -> guard.psyncs.of(activity));
  }

  /** The guard of a slot that the caller has taken. */
  private Guard of(int slot) {
    Guard guard = bySlot[slot];
    return guard != null ? guard : make(slot);
  }

  private Guard make(int slot) {
    try {
      Limbo limbo = new Limbo(limboPages, pool.image().geometry());
      SlotLines lines = new SlotLines(pool, epochs, limbo, slot);
      Guard guard = new Guard(epochs, medium, lines, slot);
      bySlot[slot] = guard;
      return guard;
    } catch (Error e) {
      epochs.exit(slot);
      throw e;
    }
  }

  private long sum(ToLongFunction<Guard> count) {
    long sum = 0;
    for (int slot = epochs.slotsUsed() - 1; slot >= 0; slot--) {
      Guard guard = bySlot[slot];
      sum += guard == null ? 0 : count.applyAsLong(guard);
    }
    return sum;
  }
}
