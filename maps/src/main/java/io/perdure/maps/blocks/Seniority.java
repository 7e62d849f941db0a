package io.perdure.maps.blocks;

import io.perdure.runtime.Medium;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a long transaction from starving among short updates. The store as a whole does not need
 * that: a function runs again only because another operation has got through.
 *
 * <p>One that has failed a few times becomes the <em>elder</em> for its next try, and updates that
 * would make it fail again wait for it. They do so only while it keeps going, and for a bounded
 * time that grows with its failures. Then they depose it.
 */
final class Seniority {
  private static final int FAILURES_OF_ELDER = 4;

  /** No pause is longer than the one of this number, which takes a fifth of a millisecond. */
  private static final int LONGEST_PAUSE = 16;

  /** For how many pauses a function may go without using a key. */
  private static final int IDLE_PAUSES = 24;

  private static final int LEAST_PAUSES = 64;
  private static final int MOST_DOUBLINGS = 9;

  /** A commit is given a pause for so many keys, which is a few times what they take. */
  private static final int KEYS_FOR_PAUSE = 32;

  /**
   * A try of a transaction.
   *
   * @param pauses for how long an update waits for it
   * @param reserves whether it is a large commit, which needs the room that it makes to stay free
   */
  private record Elder(TxView view, int failures, int pauses, boolean reserves) {}

  private final Medium medium;
  private final AtomicReference<@Nullable Elder> elder = new AtomicReference<>();

  Seniority(Medium medium) {
    this.medium = medium;
  }

  /** Makes a view the elder if it has failed often enough, and more often than the present one. */
  void claim(TxView view, boolean committing) {
    int failures = view.failures;
    boolean reserves = committing && view.keys.uses.size() > Commit.LARGE;
    if (failures >= (reserves ? 1 : FAILURES_OF_ELDER)) {
      view.watch();
      int pauses =
          (LEAST_PAUSES << Math.min(failures, MOST_DOUBLINGS))
              + view.keys.uses.size() / KEYS_FOR_PAUSE;
      Elder claim = new Elder(view, failures, pauses, reserves);
      elder.updateAndGet(
          other ->
              other == null || other.view().equals(view) || other.failures() < failures
                  ? claim
                  : other);
    }
  }

  void resign(TxView view) {
    Elder present = elder.get();
    if (present != null && present.view().equals(view)) {
      elder.compareAndSet(present, null);
    }
  }

  /** Must precede an update of one key. */
  void beforeUpdate(BlockTree tree, long order, byte @Nullable [] key, boolean mayAdd) {
    Elder other = elder.get();
    if (other != null
        && ((mayAdd && other.reserves()) || other.view().keys.find(tree, order, key) != null)) {
      await(other);
    }
  }

  /** Must precede a rebuild. That of a batch outdates all who have read its map. */
  void beforeRebuild(boolean ofBatch) {
    Elder other = elder.get();
    if (other != null && (ofBatch || other.reserves())) {
      await(other);
    }
  }

  /** Must precede a commit. */
  void beforeCommit(TxView view) {
    for (int index = 0; index < view.keys.uses.size() && elder.get() != null; index++) {
      KeyUse use = view.keys.uses.get(index);
      if (use.written) {
        beforeUpdate(use.tree, use.order, use.key, use.puts);
      }
    }
  }

  private void await(Elder other) {
    TxView view = other.view();
    int steps = view.steps();
    int idle = 0;
    for (int pause = 0; other.equals(elder.get()) && !view.isOwn() && !view.isStale(); pause++) {
      idle = view.steps() == steps ? idle + 1 : 0;
      steps = view.steps();
      // The steps of a commit are not counted, since no user's code can stall there.
      if (pause == other.pauses() || (!other.reserves() && idle > IDLE_PAUSES)) {
        elder.compareAndSet(other, null);
      }
      medium.pause(Math.min(pause, LONGEST_PAUSE));
    }
  }
}
