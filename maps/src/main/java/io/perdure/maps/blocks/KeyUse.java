package io.perdure.maps.blocks;

import org.jspecify.annotations.Nullable;

/**
 * What a transaction has done with one key: what it has seen there, and what it is going to write.
 * Other threads read only the key and what was seen.
 */
final class KeyUse {
  private static final int UNREAD = 0;
  private static final int ABSENT = 1;
  private static final int PRESENT = 2;

  final BlockTree tree;
  final long order;
  final byte @Nullable [] key;

  boolean written;

  /** Whether the key is to be present, if it is written. */
  boolean puts;

  long newLong;
  byte @Nullable [] newBytes;

  /** The last leaf in which a commit has found no slot for the key. Whoever helps may set it. */
  long fullLeaf;

  private long seenValue;

  /** It is written once, after {@link #seenValue}. */
  private volatile int seen;

  KeyUse(BlockTree tree, long order, byte @Nullable [] key) {
    this.tree = tree;
    this.order = order;
    this.key = key;
  }

  boolean isRead() {
    return seen != UNREAD;
  }

  /** Notes what a lookup has found, which in a map of bytes is a record. */
  void see(boolean live, long value) {
    seenValue = value;
    seen = live ? PRESENT : ABSENT;
  }

  /** Whether the key has been read, and was found in another state than this. */
  boolean sawOther(boolean live, long value) {
    int found = seen;
    return found != UNREAD && (live ? found == ABSENT || seenValue != value : found == PRESENT);
  }

  boolean sawValue(long value) {
    return seen == PRESENT && seenValue == value;
  }
}
