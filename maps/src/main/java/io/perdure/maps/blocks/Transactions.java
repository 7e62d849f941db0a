package io.perdure.maps.blocks;

import io.perdure.engine.Engine;
import io.perdure.engine.RunningBackups;
import io.perdure.engine.structure.Updates;
import io.perdure.engine.type.Volatiles;
import io.perdure.runtime.Pool;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The transactions of one pool. A function runs against a {@link TxView}, which {@link Watchers}
 * keeps true. If it has written, a {@link CommitAttempt} follows. It runs again if a key that it
 * has read changes first, which means that another operation has got through.
 *
 * <p>That alone could starve a long transaction among short ones. So one that has failed a few
 * times becomes the <em>elder</em>, and the others wait a little before they commit a write of one
 * of its keys. The wait doubles with each failure, up to a bound, and ends with the elder's run.
 */
public final class Transactions {
  private static final int FAILURES_OF_ELDER = 4;

  /** About a second. */
  private static final int MOST_PAUSES = 1024;

  private record Elder(TxView view, int failures) {}

  final Pool pool;
  final RunningBackups backups;
  final Watchers watchers = new Watchers();
  final Marks marks;

  /** A key of each leaf that a commit has left hollow. The next commit packs those leaves. */
  final Queue<KeyUse> hollow = new ConcurrentLinkedQueue<>();

  /** How many large commits are being tried again. The room that they have made is left alone. */
  final AtomicInteger reserving = new AtomicInteger();

  private final AtomicReference<@Nullable Elder> elder = new AtomicReference<>();

  private Transactions(Pool pool, RunningBackups backups) {
    this.pool = pool;
    this.backups = backups;
    this.marks = new Marks(pool);
  }

  public static Transactions of(Engine engine) {
    return of(engine.pool(), engine.volatiles());
  }

  static Transactions of(Pool pool, Volatiles volatiles) {
    RunningBackups backups = RunningBackups.of(volatiles);
    return volatiles.part(Transactions.class, () -> new Transactions(pool, backups));
  }

  /**
   * Runs a function until it has taken effect at one moment, and returns what that run returned.
   */
  public <T extends @Nullable Object> T run(Function<TxView, T> work) {
    for (int failures = 0; ; failures = Math.max(failures, failures + 1)) {
      TxView view = new TxView(this);
      try {
        claimSeniority(view, failures);
        T result;
        try {
          result = work.apply(view);
        } catch (Throwable thrown) {
          if (!view.isUnwound()) {
            throw thrown;
          }
          view.checkRepeatable();
          pool.countRetry();
          continue;
        }
        if (!view.isUnwound() && (!view.hasWrites() || commit(view, failures))) {
          return result;
        }
        view.checkRepeatable();
        pool.countRetry();
      } finally {
        view.end();
        Elder present = elder.get();
        if (present != null && present.view().equals(view)) {
          elder.compareAndSet(present, null);
        }
      }
    }
  }

  /** Returns false once the view is stale. */
  private boolean commit(TxView view, int earlierFailures) {
    boolean reserves = false;
    try {
      for (int failures = 0; ; failures++) {
        giveWay(view);
        if (view.isStale()) {
          return false;
        }
        boolean inParts = reserves;
        if (Updates.run(pool, guard -> new CommitAttempt(this, view, guard).run(inParts))) {
          return true;
        }
        view.keys.uses.forEach(use -> use.tree.owner.checkOpen());
        if (view.isStale()) {
          return false;
        }
        pool.countRetry();
        claimSeniority(view, earlierFailures + failures + 1);
        if (!reserves && view.keys.uses.size() > Commit.LARGE) {
          reserves = true;
          reserving.incrementAndGet();
        }
      }
    } finally {
      if (reserves) {
        reserving.decrementAndGet();
      }
    }
  }

  private void claimSeniority(TxView view, int failures) {
    if (failures >= FAILURES_OF_ELDER) {
      Elder claim = new Elder(view, failures);
      elder.updateAndGet(other -> other == null || other.failures() < failures ? claim : other);
    }
  }

  /** Waits while the elder has a key that a view writes, and deposes one that takes too long. */
  private void giveWay(TxView view) {
    Elder other = elder.get();
    if (other == null || other.view().equals(view) || !writesKeyOf(view, other.view())) {
      return;
    }
    int pauses = Math.min(MOST_PAUSES, 1 << Math.min(other.failures(), Short.SIZE));
    for (int pause = 0; other.equals(elder.get()) && !other.view().isStale(); pause++) {
      if (pause == pauses || !pool.medium().pause(pause)) {
        elder.compareAndSet(other, null);
      }
    }
  }

  private static boolean writesKeyOf(TxView writer, TxView other) {
    return writer.keys.uses.stream()
        .anyMatch(use -> use.written && other.keys.find(use.tree, use.order, use.key) != null);
  }
}
