package io.perdure.runtime;

import io.perdure.spi.Memory;
import java.util.HashSet;
import java.util.Set;

/**
 * Counts redundant psyncs by the paper's definition. A flush is redundant if its line was flushed
 * before and no write has changed it since. A fence is redundant if there was a fence before it and
 * every flush since, by any thread, was redundant.
 *
 * <p>That includes a fence that its thread needs, if another thread's fence came between it and its
 * flush. So this also counts <em>duplicate</em> psyncs: fences whose own thread has made only
 * redundant flushes since its last fence. Threads that persist changes to private lines make none.
 *
 * <p>The definition speaks of one order of all events, so callers share a lock, which slows them.
 */
public final class RedundancyCounter extends ForwardingMemory {
  private final Set<Long> unchangedSinceFlush = new HashSet<>();
  private final Set<Thread> threadsWithWork = new HashSet<>();
  private boolean fenceHasWork = true;
  private long redundant;
  private long duplicate;

  public RedundancyCounter(Memory inner) {
    super(inner);
  }

  /** The redundant fences so far. */
  public synchronized long redundantPsyncs() {
    return redundant;
  }

  /** The duplicate fences so far. */
  public synchronized long duplicatePsyncs() {
    return duplicate;
  }

  @Override
  public synchronized void store(long offset, long value) {
    changed(offset, super.load(offset) != value);
    super.store(offset, value);
  }

  @Override
  public synchronized boolean cas(long offset, long expected, long value) {
    boolean swapped = super.cas(offset, expected, value);
    changed(offset, swapped && expected != value);
    return swapped;
  }

  @Override
  public synchronized boolean dwcas(
      long offset, long expectedLow, long expectedHigh, long low, long high) {
    boolean swapped = super.dwcas(offset, expectedLow, expectedHigh, low, high);
    changed(offset, swapped && (expectedLow != low || expectedHigh != high));
    return swapped;
  }

  @Override
  public synchronized void write(long offset, byte[] source, int from, int length) {
    super.write(offset, source, from, length);
    changedAll(offset, length);
  }

  @Override
  public synchronized void clear(long offset, long length) {
    super.clear(offset, length);
    changedAll(offset, length);
  }

  @Override
  public void flush(long offset) {
    synchronized (this) {
      if (unchangedSinceFlush.add(offset / LINE)) {
        fenceHasWork = true;
        threadsWithWork.add(Thread.currentThread());
      }
    }
    super.flush(offset);
  }

  @Override
  public void drain() {
    synchronized (this) {
      redundant += fenceHasWork ? 0 : 1;
      fenceHasWork = false;
      duplicate += threadsWithWork.remove(Thread.currentThread()) ? 0 : 1;
    }
    super.drain();
  }

  private void changed(long offset, boolean destructive) {
    if (destructive) {
      unchangedSinceFlush.remove(offset / LINE);
    }
  }

  private void changedAll(long offset, long length) {
    for (long line = offset & -LINE; line < offset + length; line += LINE) {
      changed(line, true);
    }
  }
}
