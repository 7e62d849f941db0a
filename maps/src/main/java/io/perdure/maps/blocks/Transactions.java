package io.perdure.maps.blocks;

import io.perdure.engine.Engine;
import io.perdure.engine.RunningBackups;
import io.perdure.engine.structure.Updates;
import io.perdure.engine.type.Volatiles;
import io.perdure.runtime.Guard;
import io.perdure.runtime.NoRoom;
import io.perdure.runtime.Pool;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The transactions of one pool. A function runs against a {@link TxView}, which {@link Watchers}
 * keeps true. If it has written, a {@link CommitAttempt} follows. It runs again if a key that it
 * has read changes first, which means that another operation has got through.
 */
public final class Transactions {
  /** About what a key adds to the pool, besides its bytes. */
  private static final int BYTES_FOR_KEY = 64;

  final Pool pool;
  final RunningBackups backups;
  final Watchers watchers = new Watchers();
  final Marks marks;
  final Seniority seniority;

  /** A key of each leaf that a commit has left hollow. The next commit packs those leaves. */
  final Queue<KeyUse> hollow = new ConcurrentLinkedQueue<>();

  private Transactions(Pool pool, RunningBackups backups) {
    this.pool = pool;
    this.backups = backups;
    this.marks = new Marks(pool);
    this.seniority = new Seniority(pool.medium());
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
    for (int failures = 0; ; failures++) {
      TxView view = new TxView(this, failures);
      try {
        seniority.claim(view, false);
        T result = work.apply(view);
        view.checkRepeatable();
        if (!view.isUnwound() && (!view.hasWrites() || commit(view))) {
          return result;
        }
      } catch (Throwable thrown) {
        // The function may have caught what unwound it, and thrown something else.
        if (!view.isUnwound()) {
          throw thrown;
        }
      } finally {
        seniority.resign(view);
        view.end();
      }
      view.checkRepeatable();
      pool.countRetry();
    }
  }

  /** Returns false once the view is stale. */
  private boolean commit(TxView view) {
    pool.room().expect(view.bytes() + (long) BYTES_FOR_KEY * view.keys.uses.size());

    while (!view.isStale()) {
      seniority.beforeCommit(view);
      if (Updates.run(pool, guard -> attempt(view, guard))) {
        return true;
      }
      view.keys.uses.forEach(use -> use.tree.owner.checkOpen());
      if (!view.isStale()) {
        pool.countRetry();
      }
    }
    return false;
  }

  private boolean attempt(TxView view, Guard guard) {
    seniority.claim(view, true);
    view.failures++;
    try {
      return new CommitAttempt(this, view, guard).run();
    } catch (NoRoom e) {
      // Those who wait for it hold guards, and with them the room that it needs.
      seniority.resign(view);
      throw e;
    }
  }
}
