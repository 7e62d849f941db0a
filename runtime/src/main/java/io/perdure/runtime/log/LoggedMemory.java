package io.perdure.runtime.log;

import io.perdure.runtime.ForwardingMemory;
import io.perdure.spi.Memory;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A pool's memory whose flushes go to a log. While it has none, everything is passed on. */
final class LoggedMemory extends ForwardingMemory {
  private final Memory pool;
  private final int pageBytes;

  /** It changes only while nothing runs. */
  @Nullable Log log;

  /** Whether a drain does not wait. It is cleared for good if there is ever no room for a log. */
  boolean buffered;

  LoggedMemory(Memory pool, int pageBytes, boolean buffered) {
    super(pool);
    this.pool = pool;
    this.pageBytes = pageBytes;
    this.buffered = buffered;
  }

  @Override
  public void store(long offset, long value) {
    pin(offset);
    try {
      pool.store(offset, value);
    } finally {
      unpin(offset);
    }
  }

  @Override
  public boolean cas(long offset, long expected, long value) {
    pin(offset);
    try {
      return pool.cas(offset, expected, value);
    } finally {
      unpin(offset);
    }
  }

  @Override
  public boolean dwcas(long offset, long expectedLow, long expectedHigh, long low, long high) {
    pin(offset);
    try {
      return pool.dwcas(offset, expectedLow, expectedHigh, low, high);
    } finally {
      unpin(offset);
    }
  }

  @Override
  public void write(long offset, byte[] source, int from, int length) {
    Objects.checkFromIndexSize(from, length, source.length);
    for (int done = 0; done < length; ) {
      long at = offset + done;
      int piece = inPage(at, length - done);
      pin(at);
      try {
        pool.write(at, source, from + done, piece);
      } finally {
        unpin(at);
      }
      done += piece;
    }
  }

  @Override
  public void clear(long offset, long length) {
    for (long at = offset; at < offset + length; ) {
      int piece = inPage(at, offset + length - at);
      pin(at);
      try {
        pool.clear(at, piece);
      } finally {
        unpin(at);
      }
      at += piece;
    }
  }

  @Override
  public void flush(long offset) {
    Log current = log;
    if (current == null) {
      pool.flush(offset);
    } else {
      checkInside(offset);
      current.commits.add(offset & -LINE);
    }
  }

  @Override
  public void flushLines(long offset, int length) {
    Log current = log;
    if (current == null) {
      pool.flushLines(offset, length);
    } else if (length > 0) {
      checkInside(offset);
      checkInside(offset + length - 1);
      current.commits.addRun(offset & -LINE, Math.ceilDiv(length, LINE));
    }
  }

  @Override
  public void drain() {
    Log current = log;
    if (current == null) {
      pool.drain();
    } else if (!buffered) {
      current.commits.commit();
    }
  }

  private void pin(long offset) {
    Log current = log;
    if (current != null) {
      checkInside(offset);
      current.pages.pin(offset);
    }
  }

  private void unpin(long offset) {
    Log current = log;
    if (current != null) {
      current.pages.unpin(offset);
    }
  }

  /** Has the pool refuse a bad offset before the log has acted on it. */
  private void checkInside(long offset) {
    if (Long.compareUnsigned(offset, pool.size()) >= 0) {
      pool.load(offset);
    }
  }

  private int inPage(long offset, long length) {
    return (int) Math.min(length, pageBytes - (offset & (pageBytes - 1)));
  }
}
