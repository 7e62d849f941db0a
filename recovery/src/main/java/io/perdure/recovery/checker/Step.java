package io.perdure.recovery.checker;

/** The step that a thread is about to take. Each thread has one, which it fills in again. */
final class Step {
  final int thread;

  int call;

  /** Counts from 0 in each call. */
  int number;

  Access access = Access.CALL;
  SimulatedMemory memory;
  long offset;

  /** A hash of all that the thread has done and seen, which determines what it does next. */
  long past;

  Step(int thread, SimulatedMemory memory) {
    this.thread = thread;
    this.memory = memory;
  }

  int position() {
    return Position.of(thread, call, number);
  }

  /** Whether it writes to the pool or persists something. */
  boolean isDurable() {
    return memory.isPool() && (access.writes() || access.persists());
  }
}
