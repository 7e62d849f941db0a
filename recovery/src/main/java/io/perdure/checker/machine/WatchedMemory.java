package io.perdure.checker.machine;

import io.perdure.Durability;
import io.perdure.runtime.ForwardingMemory;
import io.perdure.spi.Memory;

/**
 * A pool's memory above its log. It tells the {@link LineHistory} of flushes and drains. And it
 * takes observers past the log, whose state is partly on the Java heap and could not be undone.
 */
final class WatchedMemory extends ForwardingMemory {
  private final SimulatedMedium medium;
  private final Memory logged;
  private final LineHistory history;

  WatchedMemory(SimulatedMedium medium, Memory logged, LineHistory history) {
    super(logged);
    this.medium = medium;
    this.logged = logged;
    this.history = history;
  }

  @Override
  public void store(long offset, long value) {
    target().store(offset, value);
  }

  @Override
  public boolean cas(long offset, long expected, long value) {
    return target().cas(offset, expected, value);
  }

  @Override
  public boolean dwcas(long offset, long expectedLow, long expectedHigh, long low, long high) {
    return target().dwcas(offset, expectedLow, expectedHigh, low, high);
  }

  @Override
  public void write(long offset, byte[] source, int from, int length) {
    target().write(offset, source, from, length);
  }

  @Override
  public void clear(long offset, long length) {
    target().clear(offset, length);
  }

  @Override
  public void flush(long offset) {
    int begun = history.now();
    target().flush(offset);
    if (!medium.isObserved()) {
      history.flushed(medium.thread(), (int) offset / LINE, begun);
    }
  }

  @Override
  public void flushLines(long offset, int length) {
    int begun = history.now();
    target().flushLines(offset, length);
    for (int done = 0; done < length && !medium.isObserved(); done += LINE) {
      history.flushed(medium.thread(), (int) (offset + done) / LINE, begun);
    }
  }

  @Override
  public void drain() {
    target().drain();
    history.drained(medium.thread(), medium.setup().mode() == Durability.SYNC);
  }

  private Memory target() {
    return medium.isObserved() ? medium.pool() : logged;
  }
}
