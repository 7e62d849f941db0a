package io.perdure.maps.blocks;

import io.perdure.maps.records.SipHash;
import io.perdure.runtime.Guard;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The running transactions that have read something, and the <em>announcements</em> that tell them
 * when a key has changed. A slot has no version, so reading it again could not: it may have changed
 * and changed back.
 *
 * <p>A transaction first shows here what it has seen, and then looks the key up once more. An
 * update first changes its slot, and then announces the new state, which makes every transaction
 * that has seen another one <em>stale</em>. The slot stays dirty until then, and whoever persists a
 * dirty slot announces it too. So nobody acts on an update before one of its announcements is
 * complete, and to transactions it takes effect at that moment. One that is not stale has therefore
 * seen the present state of all its keys.
 */
final class Watchers {
  private final AtomicReference<TxView[]> views = new AtomicReference<>(new TxView[0]);

  boolean any() {
    return views().length > 0;
  }

  void add(TxView view) {
    views.updateAndGet(
        before -> {
          TxView[] after = Arrays.copyOf(before, before.length + 1);
          after[before.length] = view;
          return after;
        });
  }

  void remove(TxView view) {
    views.updateAndGet(
        before -> {
          TxView[] after = Arrays.copyOf(before, before.length - 1);
          int place = Arrays.asList(after).indexOf(view);
          if (place >= 0) {
            after[place] = before[after.length];
          }
          return after;
        });
  }

  /**
   * Announces the state of a key.
   *
   * @param own whether the calling thread has just made that state, outside any commit
   */
  void announce(
      BlockTree tree, long order, byte @Nullable [] key, boolean live, long value, boolean own) {
    for (TxView view : views()) {
      KeyUse use = view.keys.find(tree, order, key);
      if (use != null && use.sawOther(live, value)) {
        view.outdate(own);
      }
    }
  }

  /** Announces what a slot that is not empty holds now. It leaves the guard as it was. */
  void announceSlot(BlockTree tree, Guard guard, long leaf, long slot) {
    if (!any()) {
      return;
    }
    long kept = guard.value;
    long state = tree.read(guard, slot, tree.layout.memory.load(slot));
    long value = guard.value;
    guard.value = kept;
    boolean live = SlotState.isLive(state);
    if (!tree.layout.hasRecords) {
      long order = tree.leaves.order(leaf, tree.leaves.low(leaf), slot, state);
      announce(tree, order, null, live, value, false);
    } else if (live) {
      byte[] key = tree.layout.records.key(value);
      announce(tree, SipHash.order(tree.layout.entry, key), key, true, value, false);
    } else {
      // The record may be gone, and with it the key. It was announced before it was removed.
      outdate(tree, use -> use.sawValue(value), false);
    }
  }

  /** Announces that any key of a map may have changed. */
  void announceAll(BlockTree tree, boolean own) {
    outdate(tree, KeyUse::isRead, own);
  }

  private void outdate(BlockTree tree, Predicate<KeyUse> test, boolean own) {
    for (TxView view : views()) {
      if (!view.isStale() && view.keys.anyMatch(tree, test)) {
        view.outdate(own);
      }
    }
  }

  private TxView[] views() {
    return Objects.requireNonNull(views.get());
  }
}
