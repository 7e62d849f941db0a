package io.perdure.checker.model;

import java.util.ArrayList;
import java.util.List;

/**
 * One run of a transaction's function, as a {@link History} follows it. In each configuration it
 * has a <em>fate</em>: it is {@link #OPEN}, it has {@link #COMMITTED}, or it has taken a snapshot,
 * which means that it has read the contents of one moment and changed nothing.
 */
final class Attempt {
  static final int OPEN = 0;
  static final int COMMITTED = 1;
  private static final int FIRST_SNAPSHOT = 2;

  /** What all the steps would read at some moment, and whether they would change anything. */
  private record Snapshot(List<Integer> reads, boolean changes) {}

  private final Call call;
  private final List<Snapshot> snapshots = new ArrayList<>();

  /** The values that it has read so far. */
  final List<Integer> reads = new ArrayList<>();

  /** Whether the function has returned, before which nothing may take effect. */
  boolean returned;

  Attempt(Call call) {
    this.call = call;
  }

  /** The fate of taking a snapshot of these contents; {@link #OPEN} if it has read otherwise. */
  int snapshotOf(Contents contents) {
    Snapshot snapshot = new Snapshot(call.reads(contents), !call.apply(contents).equals(contents));
    if (!agreesWith(snapshot)) {
      return OPEN;
    }
    if (!snapshots.contains(snapshot)) {
      snapshots.add(snapshot);
    }
    return FIRST_SNAPSHOT + snapshots.indexOf(snapshot);
  }

  /** Whether a fate is a snapshot that has all that was read so far. */
  boolean isSnapshot(int fate) {
    return fate >= FIRST_SNAPSHOT && agreesWith(snapshots.get(fate - FIRST_SNAPSHOT));
  }

  /** Whether a fate lets the transaction return. One that changes nothing needs no commit. */
  boolean succeeds(int fate) {
    return fate == COMMITTED || (isSnapshot(fate) && !snapshots.get(fate - FIRST_SNAPSHOT).changes);
  }

  long hash() {
    return snapshots.hashCode();
  }

  private boolean agreesWith(Snapshot snapshot) {
    return snapshot.reads.subList(0, reads.size()).equals(reads);
  }
}
