package io.perdure.store;

import io.perdure.DamagedPoolException;
import io.perdure.recovery.Recovery;
import io.perdure.runtime.Pool;
import io.perdure.runtime.Sweep;
import io.perdure.runtime.events.Timing;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Does the part of recovery that opening has left, on a thread of its own, and fills the report in.
 */
final class BackgroundRecovery {
  private static final Logger LOG = LoggerFactory.getLogger(BackgroundRecovery.class);

  private BackgroundRecovery() {}

  /** Returns the report of an opening that began at a value of {@link System#nanoTime}. */
  static RecoveryReport start(Recovery.Opened opened, long began) {
    CompletableFuture<Long> keys = new CompletableFuture<>();
    CompletableFuture<Duration> total = new CompletableFuture<>();
    Duration opening = since(began);
    Sweep sweep = opened.engine().pool().sweep();
    if (sweep == null) {
      keys.complete(opened.keys());
      total.complete(opening);
    } else {
      Runnable work = () -> finish(opened, sweep, began, keys, total);
      try {
        Thread.ofPlatform()
            .daemon()
            .inheritInheritableThreadLocals(false)
            .name("perdure-sweep")
            .start(work);
      } catch (OutOfMemoryError noThread) {
        work.run();
      }
    }
    return new RecoveryReport(opened.recovered(), keys, opening, total);
  }

  private static void finish(
      Recovery.Opened opened,
      Sweep sweep,
      long began,
      CompletableFuture<Long> keys,
      CompletableFuture<Duration> total) {
    Pool pool = opened.engine().pool();
    try {
      Timing timing = Timing.sweep(pool.medium().name());
      long count = opened.keys();
      keys.complete(count);
      if (pool.finishSweep(true)) {
        timing.finish(count);
      }
    } catch (RuntimeException | Error e) {
      // Closing finishes the sweep itself, and then turns this thread away.
      if (!pool.isClosed()) {
        warn(pool, e);
      }
      completeIfCounted(opened, keys);
      return;
    } finally {
      total.complete(since(began));
    }
    DamagedPoolException damage = sweep.damage();
    if (damage != null) {
      warn(pool, damage);
    }
  }

  private static void warn(Pool pool, Throwable cause) {
    LOG.warn(
        "the space that a crash has left in {} cannot be reclaimed: {}",
        pool.medium().name(),
        cause.getMessage());
  }

  private static void completeIfCounted(Recovery.Opened opened, CompletableFuture<Long> keys) {
    try {
      keys.complete(opened.keys());
    } catch (RuntimeException | Error e) {
      keys.completeExceptionally(e);
    }
  }

  private static Duration since(long began) {
    return Duration.ofNanos(System.nanoTime() - began);
  }
}
