package io.perdure.recovery.checker;

/**
 * The pool that a case runs in.
 *
 * @param grows whether it starts too small and grows by itself; if not, its size is fixed
 * @param flushes whether it is in {@code pmem} mode; if not, it is in {@code process} mode
 */
record Setup(boolean grows, boolean flushes) {
  static final Setup PLAIN = new Setup(false, true);
}
