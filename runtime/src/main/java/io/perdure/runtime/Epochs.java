package io.perdure.runtime;

import io.perdure.bindings.Libc;
import io.perdure.spi.Memory;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;

/**
 * Epoch-based reclamation (Fraser 2004) with no registration. An operation borrows a slot for as
 * long as it runs, and the one CAS that takes the slot also announces the epoch. So the number of
 * slots in use follows the operations under way, not the threads that exist.
 *
 * <p>The epoch rises only when every running operation has announced the current one. What was
 * unreachable in epoch e is therefore seen by no operation once the epoch is e + 2.
 *
 * <p>Closing takes every slot for good. That waits for running operations and turns later ones
 * away, which is what makes it safe to unmap memory that is reached through raw addresses.
 */
final class Epochs {
  private static final VarHandle WORD = ValueLayout.JAVA_LONG.varHandle();

  private static final long IDLE = 0;
  private static final long CLOSED = -1;

  /** Two lines, because the CPU fetches lines in pairs. */
  private static final int STRIDE = 2 * Memory.LINE;

  private static final long EPOCH = 0;
  private static final long SLOTS_USED = 8;
  private static final long CLOSING = 16;

  /** The last epoch for whose end somebody has waited in vain. */
  private static final long STALLED = 24;

  /** Whether a thread is taking every slot for a while. */
  private static final long PAUSING = 32;

  /** About half a second of pauses, which is far more than a scheduler keeps a thread waiting. */
  private static final int BRIEF_PAUSES = 500;

  private final Medium medium;
  private final Memory words;
  private final int slots;

  Epochs(Medium medium) {
    this.medium = medium;
    this.slots = medium.slots();
    this.words = medium.control((slots + 1) * STRIDE);
    words.store(EPOCH, 1);
    words.store(SLOTS_USED, 1);
  }

  long epoch() {
    return words.load(EPOCH);
  }

  int slotsUsed() {
    return (int) words.load(SLOTS_USED);
  }

  /** An epoch that is stale by the time of the CAS only holds reclamation back a little longer. */
  boolean tryEnter(int slot) {
    return words.cas(word(slot), IDLE, words.follow(EPOCH));
  }

  void exit(int slot) {
    words.store(word(slot), IDLE);
  }

  /**
   * The address of a slot's word, or 0 if the memory is simulated. A guard keeps it and {@link
   * #epochAddress}, and so enters and leaves without the checks of a {@link Memory}. They stay
   * valid while this object is reachable.
   */
  long address(int slot) {
    return words instanceof Window window ? window.base + word(slot) : 0;
  }

  long epochAddress() {
    return words instanceof Window window ? window.base + EPOCH : 0;
  }

  /** As {@link #tryEnter}. */
  static boolean tryEnterAt(long address, long epochAddress) {
    long epoch = (long) WORD.get(Libc.EVERYTHING, epochAddress & Window.ADDRESSES);
    return WORD.compareAndSet(Libc.EVERYTHING, address & Window.ADDRESSES, IDLE, epoch);
  }

  /** As {@link #exit}. */
  static void exitAt(long address) {
    WORD.setRelease(Libc.EVERYTHING, address & Window.ADDRESSES, IDLE);
  }

  /** Raises the epoch unless an operation of an earlier one is still running. */
  void tryAdvance() {
    long epoch = epoch();
    for (int slot = slotsUsed() - 1; slot >= 0; slot--) {
      long announced = words.load(word(slot));
      if (announced > IDLE && announced != epoch) {
        return;
      }
    }
    words.cas(EPOCH, epoch, epoch + 1);
  }

  /** Waits for every operation that is running now. The caller holds no slot. */
  void awaitRunning() {
    long target = epoch() + 2;
    for (int attempt = 0; ; attempt++) {
      tryAdvance();
      tryAdvance();
      if (epoch() >= target) {
        return;
      }
      medium.pause(attempt);
    }
  }

  /**
   * As {@link #awaitRunning}, but it gives up on an operation that is stalled, and returns false.
   * Nobody waits for that one again.
   */
  boolean awaitRunningBriefly() {
    long target = epoch() + 2;
    for (int attempt = 0; ; attempt++) {
      tryAdvance();
      tryAdvance();
      long epoch = epoch();
      if (epoch >= target) {
        return true;
      }
      if (words.load(STALLED) == epoch || attempt == BRIEF_PAUSES || !medium.pause(attempt)) {
        words.store(STALLED, epoch);
        return false;
      }
    }
  }

  /**
   * Takes every slot for good, waiting for each operation that holds one.
   *
   * @param divert sends threads through {@link #enter}, or a busy one could keep retaking its slot
   */
  void close(Runnable divert) {
    words.store(CLOSING, 1);
    takeAll(divert);
  }

  /** As {@link #close}, but only while an action runs. Operations wait for that. */
  void pause(Runnable divert, Runnable action) {
    // Else the others would wait as long as this thread does for one that has stalled.
    awaitRunning();
    words.store(PAUSING, 1);
    takeAll(divert);
    try {
      action.run();
    } finally {
      for (int slot = 0; slot < slots; slot++) {
        exit(slot);
      }
      words.store(PAUSING, 0);
    }
  }

  private void takeAll(Runnable divert) {
    for (int slot = 0; slot < slots; slot++) {
      for (int attempt = 0; !words.cas(word(slot), IDLE, CLOSED); attempt++) {
        divert.run();
        medium.pause(attempt);
      }
    }
  }

  boolean isClosed() {
    return words.load(CLOSING) != 0;
  }

  /** Takes a slot. It waits only if every slot is taken, or is about to be. */
  int enter() {
    for (int attempt = 0; ; attempt++) {
      for (int slot = 0; slot < slots && words.load(PAUSING) == 0; slot++) {
        if (isClosed()) {
          throw new IllegalStateException("the store is closed");
        }
        // The count rises first, so that tryAdvance cannot overlook the slot.
        words.cas(SLOTS_USED, slot, slot + 1L);
        if (words.load(word(slot)) == IDLE && tryEnter(slot)) {
          return slot;
        }
      }
      medium.pause(attempt);
    }
  }

  private static long word(int slot) {
    return (slot + 1L) * STRIDE;
  }
}
