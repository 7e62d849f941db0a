package io.perdure.runtime;

import io.perdure.spi.Memory;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Volatile memory that is given back together, before its medium closes. */
public final class Scratches extends ForwardingMedium {
  private final Queue<Memory> taken = new ConcurrentLinkedQueue<>();

  public Scratches(Medium medium) {
    super(medium, medium.pool());
  }

  @Override
  public Memory scratch(long bytes) {
    return adopt(super.scratch(bytes));
  }

  /** Takes over memory that the medium has given out in another way. */
  public Memory adopt(Memory scratch) {
    taken.add(scratch);
    return scratch;
  }

  /** Gives all of it back. Nobody may touch it afterwards. */
  public void releaseAll() {
    for (Memory scratch = taken.poll(); scratch != null; scratch = taken.poll()) {
      release(scratch);
    }
  }
}
