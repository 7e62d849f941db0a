package io.perdure.recovery.checker;

/**
 * A step's place in an era, packed into an {@code int}: its thread, that thread's call, and the
 * step within the call. Taking one call out of a program leaves the steps of the others where they
 * were.
 */
final class Position {
  /** The threads that run a program are numbered from 0 to one less than this. */
  static final int WORKERS = 4;

  /** The thread that creates, opens and recovers. */
  static final int MAIN = WORKERS;

  /** The thread that looks on, unseen. */
  static final int OBSERVER = MAIN + 1;

  /** In place of a call: the thread has ended. */
  static final int END = 0x1ff;

  static final int MAX_STEP = (1 << 19) - 1;

  /** Where the main thread is once all others have ended. */
  static final int LAST = of(MAIN, END, 1);

  private Position() {}

  static int of(int thread, int call, int step) {
    return step << 12 | call << 3 | thread;
  }

  static int thread(int position) {
    return position & 7;
  }

  static int call(int position) {
    return position >>> 3 & END;
  }

  static int step(int position) {
    return position >>> 12;
  }
}
