package io.perdure.lists.maps;

import io.perdure.lists.core.Node;

/**
 * A map's use of a {@link Node}: {@code key} holds what the list is sorted by, {@code aux} the
 * user's key, and the lower half of {@code state} this:
 *
 * <pre>
 *    31                    3    2       1      0
 *   +-----------------------+---------+------+-------+
 *   | version               | deleted | live | dirty |      neither live nor deleted: pending
 *   +-----------------------+---------+------+-------+
 * </pre>
 */
public final class Entry {
  public static final long ORDER = Node.KEY;
  public static final long USER_KEY = Node.AUX;

  /** The entry may not have reached the medium in this state. */
  public static final long DIRTY = 1;

  static final long LIVE = 2;
  static final long DELETED = 4;

  private static final long VERSION = 0xfffffff8L;

  private Entry() {}

  /** Whether the entry is a member, which is all that recovery asks. */
  public static boolean isLive(long state) {
    return (state & (LIVE | DELETED)) == LIVE;
  }

  static boolean isPending(long state) {
    return (state & (LIVE | DELETED)) == 0;
  }

  public static boolean isDirty(long state) {
    return (state & DIRTY) != 0;
  }

  /** The next version of a state: dirty, and live or deleted. */
  static long changed(long state, long status) {
    return Node.ownedBy(Node.owner(state)) | ((state + 8) & VERSION) | status | DIRTY;
  }
}
