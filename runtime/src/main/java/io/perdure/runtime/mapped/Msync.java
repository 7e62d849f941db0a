package io.perdure.runtime.mapped;

import io.perdure.PerdureException;
import io.perdure.bindings.Helper;
import io.perdure.bindings.Libc;
import io.perdure.bindings.NativeException;
import io.perdure.runtime.events.Timing;
import java.nio.file.Path;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The psync of a file while it has no log, and the keeper of the file's first failure. Flushes
 * widen one shared range and a drain syncs it, so threads that drain together share one {@code
 * msync}.
 *
 * <p>Only one runs at a time. Linux reports a failed write to just one caller and then calls the
 * page clean, so of two that overlapped, the one whose page was lost could be told all is well. For
 * the same reason a failure is final.
 */
final class Msync {
  private static final long PAGE = 4096;

  private final String name;
  private final Function<NativeException, PerdureException> onFailure;
  private final Object rangeLock = new Object();
  private final Object syncLock = new Object();

  // Guarded by rangeLock.
  private long low = Long.MAX_VALUE;
  private long high;
  private long started;

  // Guarded by syncLock.
  private long finished;

  private volatile @Nullable PerdureException failure;

  /** The function is told of the first failure, and gives the exception that reports it. */
  Msync(String name, Function<NativeException, PerdureException> onFailure) {
    this.name = name;
    this.onFailure = onFailure;
  }

  void flush(long address) {
    synchronized (rangeLock) {
      low = Math.min(low, address);
      high = Math.max(high, address + 1);
    }
  }

  void drain() {
    long needed;
    synchronized (rangeLock) {
      needed = high == 0 ? started : started + 1;
    }
    synchronized (syncLock) {
      checkHealthy();
      if (finished >= needed) {
        return;
      }
      long from;
      long to;
      long number;
      synchronized (rangeLock) {
        from = low;
        to = high;
        number = ++started;
        low = Long.MAX_VALUE;
        high = 0;
      }
      sync(from, to - from);
      finished = number;
    }
  }

  /** Syncs a range now. */
  void sync(long address, long length) {
    synchronized (syncLock) {
      checkHealthy();
      Timing timing = Timing.sync(name, "pool");
      try {
        Helper.msync(address & -PAGE, length + address % PAGE);
      } catch (NativeException e) {
        throw fail(e);
      } finally {
        timing.finish(length);
      }
    }
  }

  /** Makes the file's length and blocks durable. */
  void syncFile(int descriptor, long length) {
    synchronized (syncLock) {
      checkHealthy();
      Timing timing = Timing.sync(name, "pool");
      try {
        Libc.fsync(descriptor);
      } catch (NativeException e) {
        throw fail(e);
      } finally {
        timing.finish(length);
      }
    }
  }

  void checkHealthy() {
    PerdureException first = failure;
    if (first != null) {
      throw new PerdureException(String.valueOf(first.getMessage()), first.getCause());
    }
  }

  /**
   * Returns the file's length. Every later sync and update fails if someone has shortened it, or if
   * it has no length, as when its file system has shut down.
   */
  long measure(PoolFile file, long needed, Path path) {
    try {
      long found = file.length();
      if (found < needed) {
        failure =
            new PerdureException(
                path + " was truncated while it was open: restore a backup, or salvage it");
      }
      return found;
    } catch (NativeException e) {
      if (failure == null) {
        failure = onFailure.apply(e);
      }
      return 0;
    }
  }

  /** Makes every later sync and update fail, and returns the exception that says why. */
  PerdureException fail(NativeException cause) {
    PerdureException reported = onFailure.apply(cause);
    failure = reported;
    return reported;
  }
}
