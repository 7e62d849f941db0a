package io.perdure.checker.run;

import io.perdure.checker.machine.Access;
import io.perdure.checker.machine.Cache;
import io.perdure.checker.machine.Monitor;
import io.perdure.checker.machine.SimulatedMemory;
import java.util.BitSet;

/** Follows the cache of one thread, for a test that loses the power at every step of its own. */
abstract class PowerLosses implements Monitor {
  Cache cache;

  /** Checks some of the images that a loss of power could leave now. */
  abstract void crash();

  @Override
  public void step(SimulatedMemory memory, Access access, long offset) {
    // Between these, the images that a crash could leave only gain members.
    if (access == Access.DRAIN || access == Access.SYNC) {
      crash();
    }
  }

  @Override
  public void wrote(SimulatedMemory memory, int word, long before, long nextBefore, boolean both) {
    if (memory.isPool()) {
      cache.wrote(memory.words, word, 0);
    }
  }

  @Override
  public void flush(int line) {
    cache.flush(thread(), line);
  }

  @Override
  public void drain() {
    cache.drain(thread());
  }

  @Override
  public void sync(BitSet lines) {
    cache.sync(lines);
  }

  @Override
  public int thread() {
    return 0;
  }
}
