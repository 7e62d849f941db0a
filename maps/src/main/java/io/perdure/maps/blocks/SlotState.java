package io.perdure.maps.blocks;

/**
 * The first word of a slot. The second is the value, or a record, and one DWCAS changes both.
 *
 * <pre>
 *    63                          8 7      4      3         2      1      0
 *   +-----------------------------+--------+---------+--------+----------+
 *   | tag: what it has of the key | hold   | changed | frozen | status   |
 *   +-----------------------------+--------+---------+--------+----------+
 * </pre>
 *
 * A slot is <em>dirty</em>, which means that it may not be durable, while it is held or changed.
 * Whoever makes a clean slot dirty takes the <em>hold</em>, and lets go of it after its own psync.
 * Whoever changes a slot that is held sets <em>changed</em> instead. Only a new holder clears that,
 * before its flush. So no late thread can declare a later, equal state durable, and the slot needs
 * no version.
 *
 * <p>A hold is the number of the opening that took it, from 1 to 15 and round again. One from
 * before a crash has no holder, and counts as clean, since opening has made the pool durable.
 */
final class SlotState {
  static final long LIVE = 1;
  static final long DEAD = 2;

  /** A commit has the slot, and its second word is a mark that leads to a {@link Descriptor}. */
  static final long MARKED = 3;

  static final long STATUS = 3;

  /** Its leaf is being replaced, and its key and value never change again. */
  static final long FROZEN = 4;

  static final long CHANGED = 8;
  static final long HOLD = 0xf0;
  static final int TAG_SHIFT = 8;
  static final long TAG = -1L << TAG_SHIFT;

  private SlotState() {}

  /** The hold of an opening, given how often the pool has been recovered. */
  static long holdFor(long crashEpoch) {
    return (crashEpoch % 15 + 1) << 4;
  }

  static boolean isEmpty(long state) {
    return (state & ~FROZEN) == 0;
  }

  /** 1 if a slot is live, dead or marked, and else 0, without a branch. */
  static int used(long state) {
    return (int) ((state | state >>> 1) & 1);
  }

  static boolean isLive(long state) {
    return (state & STATUS) == LIVE;
  }

  static boolean isDead(long state) {
    return (state & STATUS) == DEAD;
  }

  static boolean isMarked(long state) {
    return (state & STATUS) == MARKED;
  }

  static boolean isFrozen(long state) {
    return (state & FROZEN) != 0;
  }

  static boolean isDirty(long state, long hold) {
    return (state & (HOLD | CHANGED)) != 0 && ((state & HOLD) == 0 || (state & HOLD) == hold);
  }

  /** The state that an update leaves, given the one that it found. */
  static long updated(long state, long tag, long status, long hold) {
    return tag | status | hold | ((state & HOLD) == hold ? CHANGED : 0);
  }
}
