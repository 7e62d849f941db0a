package io.perdure.runtime;

import io.perdure.PoolFullException;
import io.perdure.spi.Memory;

/** Decides what to do when an allocation fails: reclaim, wait, grow, or give up. */
public final class RoomMaker {
  /** What {@link #makeRoom} takes the first time that an update calls it. */
  public static final long NO_TRIES = 0;

  /** How often a full pool waits for slots that are busy but have nothing retired. */
  private static final int ATTEMPTS_FOR_CACHES = 16;

  /** How often an update may lose reclaimed space to others before the pool grows for it. */
  private static final int ATTEMPTS_BEFORE_GROWING = 64;

  /** A pool of up to this many steps of growth is swept before it grows. */
  private static final int QUICK_SWEEP = 4;

  private static final int ATTEMPT_BITS = 16;
  private static final int MAX_ATTEMPT = (1 << ATTEMPT_BITS) - 1;

  private final Pool pool;
  private final Guards guards;
  private final Epochs epochs;
  private final Growth growth;

  RoomMaker(Pool pool, Guards guards, Epochs epochs, Growth growth) {
    this.pool = pool;
    this.guards = guards;
    this.epochs = epochs;
    this.growth = growth;
  }

  /**
   * Makes it worth trying an allocation again. The caller holds no guard.
   *
   * @param tries {@link #NO_TRIES}, or what the update's last call returned: the number of its
   *     attempts in the low bits, under the lines that had been reclaimed by then
   * @throws PoolFullException if nothing is left to reclaim or wait for, and the pool cannot grow
   */
  public long makeRoom(long tries) {
    int attempt = (int) tries & MAX_ATTEMPT;
    long seen = pool.size();
    if (triedOtherWork(seen, attempt)) {
      return tries;
    }
    // A thread that is preempted inside an operation holds all reuse back, and the others would
    // fill new space as fast as the pool grew. Waiting also gives it a processor.
    long share = seen / 8;
    boolean stalled =
        growth.isAutomatic() && guards.retiredBytes() > share && !epochs.awaitRunningBriefly();
    boolean busy = !reclaim();
    long retired = guards.retiredBytes();
    long reclaimed = guards.reclaimedLines() << ATTEMPT_BITS;
    long recycled = ((reclaimed - (tries - attempt)) >> ATTEMPT_BITS) * Memory.LINE;
    if (growth.isAutomatic()) {
      long coming = stalled ? 0 : retired;
      // Without the margin, a nearly full pool would come here for every few updates. A later try
      // may have failed only because other threads took what came back.
      boolean enough =
          attempt == 0
              ? pool.occupancy().usage().free() + coming >= seen / 16
              : recycled + coming > share && attempt < ATTEMPTS_BEFORE_GROWING;
      if (!enough && !pool.compaction().isCondemning()) {
        grow(seen, seen / 8, attempt);
      }
    } else if (attempt > 1 && pool.size() == seen) {
      // Lines that anyone has reclaimed since the last call may have come after the caller's try.
      boolean hope =
          isSweeping() || retired > 0 || recycled != 0 || (busy && attempt < ATTEMPTS_FOR_CACHES);
      if (!hope || !pool.medium().pause(attempt)) {
        throw full(retired);
      }
    }
    return reclaimed | Math.min(attempt + 1, MAX_ATTEMPT);
  }

  /**
   * Grows the pool in one step if it may, and has less room than an update is going to need. That
   * update would otherwise start over after each small step. The caller holds no guard.
   */
  public void expect(long bytes) {
    long seen = pool.size();
    if (bytes > seen / 8
        && growth.isLikely()
        && !isSweeping()
        && !pool.compaction().isCondemning()) {
      pool.checkWritable();
      reclaim();
      long lacking = bytes - pool.occupancy().usage().free();
      if (lacking > 0) {
        grow(seen, lacking, 0);
      }
    }
  }

  /**
   * Frees what no operation can see, and makes all free space available to every thread and space.
   * The caller holds no guard. Returns false if some slot was busy, and so kept what it holds.
   */
  public boolean reclaim() {
    if (pool.broken != null) {
      return true;
    }
    // Two make all that is retired ripe.
    epochs.tryAdvance();
    epochs.tryAdvance();
    boolean all = guards.yieldIdleSpace();
    Guard guard = pool.enter();
    try {
      pool.change(pool, RoomMaker::releaseChunks);
    } finally {
      guard.exit();
    }
    return all;
  }

  private static void releaseChunks(Pool pool) {
    // A condemned chunk that was given back could be claimed again.
    if (!pool.compaction().isCondemning()) {
      pool.allocator().releaseChunks();
      pool.blocks().releaseChunks();
    }
  }

  /** Gets at the space that a sweep or a compaction holds, and tells whether there was any. */
  private boolean triedOtherWork(long seen, int attempt) {
    Sweep sweep = pool.sweep();
    if (sweep != null && sweep.isPending()) {
      // A small step costs the same in any pool, but the time of a sweep follows its size.
      if (growth.isLikely() && seen > QUICK_SWEEP * growth.smallestStep() && sweep.mayGrow()) {
        grow(seen, 0, attempt);
        return true;
      }
      return sweep.finish(false);
    }
    if (pool.compaction().isCondemning() && attempt > 0) {
      pool.compaction().relent();
      reclaim();
      return true;
    }
    return false;
  }

  private void grow(long seen, long bytes, int attempt) {
    // An allocator that counted on growth gets one more try, now that it knows better.
    boolean knownFull = growth.wasRefused();
    try {
      pool.changeUnderGuard(_ -> growth.step(seen, bytes));
    } catch (PoolFullException diskFull) {
      if (attempt > 0 && knownFull) {
        throw diskFull;
      }
    }
  }

  private boolean isSweeping() {
    Sweep sweep = pool.sweep();
    return sweep != null && sweep.isPending() && sweep.damage() == null && !pool.wasCutShort();
  }

  private PoolFullException full(long retired) {
    String held =
        isSweeping()
            ? " (the space that a crash has left waits for an operation that is stalled)"
            : retired == 0
                ? ""
                : " (" + retired + " removed bytes wait for an operation that is stalled)";
    return new PoolFullException(pool.medium().name() + " is full: " + growth.whyFull() + held);
  }
}
