package io.perdure.tests.kill;

import io.perdure.Durability;
import io.perdure.recovery.Recovery;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.ForwardingMemory;
import io.perdure.runtime.Medium;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.spi.Memory;
import io.perdure.tests.support.ChildJvm;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The process that is killed during recovery. That is over too soon to hit from outside, so it
 * stops after some of its writes and says so.
 */
final class Recoverer extends ForwardingMemory {
  static final String STOPPED = "stopped";

  private final AtomicLong writesLeft;

  private Recoverer(Memory pool, long writes) {
    super(pool);
    this.writesLeft = new AtomicLong(writes);
  }

  /** Takes the pool and the number of writes. */
  public static void main(String[] arguments) {
    ChildJvm.haltWithParent();
    long capacity = MappedMedium.DEFAULT_CAPACITY;
    Medium medium = MappedMedium.open(Path.of(arguments[0]), Durability.PROCESS, capacity);
    Memory stopping = new Recoverer(medium.pool(), Long.parseLong(arguments[1]));
    Recovery.open(new ForwardingMedium(medium, stopping), capacity).pool().finishSweep(true);
    awaitDeath("recovered");
  }

  @Override
  public void store(long offset, long value) {
    beforeWrite();
    super.store(offset, value);
  }

  @Override
  public boolean cas(long offset, long expected, long value) {
    beforeWrite();
    return super.cas(offset, expected, value);
  }

  @Override
  public boolean dwcas(long offset, long expectedLow, long expectedHigh, long low, long high) {
    beforeWrite();
    return super.dwcas(offset, expectedLow, expectedHigh, low, high);
  }

  private void beforeWrite() {
    if (writesLeft.decrementAndGet() < 0) {
      awaitDeath(STOPPED);
    }
  }

  private static void awaitDeath(String lastWord) {
    System.out.println(lastWord);
    new Semaphore(0).acquireUninterruptibly();
  }
}
