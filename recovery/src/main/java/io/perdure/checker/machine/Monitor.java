package io.perdure.checker.machine;

import java.util.BitSet;

/** Watches a {@link SimulatedMedium}. */
public interface Monitor {
  /** A thread is about to take a step. Other threads may run before this returns. */
  void step(SimulatedMemory memory, Access access, long offset);

  /** The step has shown the thread a value. */
  default void read(long value) {}

  /** The step has changed two adjacent words or one; each had the value given. */
  void wrote(SimulatedMemory memory, int word, long before, long nextBefore, boolean both);

  /**
   * The step has changed the line around a word of what a crash works on: the pool, or its file.
   */
  default void changed(long[] words, int word) {}

  /** A CAS or a DWCAS has succeeded, and is about to return. Other threads may run first. */
  default void swapped(SimulatedMemory memory, long offset) {}

  /** The step is a flush of this line. */
  default void flush(int line) {}

  /** The step is a drain. */
  default void drain() {}

  /** The step makes these lines durable. */
  default void sync(BitSet lines) {}

  /** The number of the thread that is running. */
  int thread();
}
