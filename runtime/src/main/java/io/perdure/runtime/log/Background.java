package io.perdure.runtime.log;

/** The threads that work for one log, and the way in which others wait for it. */
public interface Background {
  /** Names the two chores. Each may run beside the other, but never beside itself. */
  void start(Runnable commit, Runnable checkpoint);

  /** Asks for a commit that begins after this call, and within the sync interval. */
  void commitSoon();

  /** Asks for a commit that begins after this call, and as soon as it can. */
  void commitNow();

  /** Asks for a checkpoint likewise. */
  void checkpointNow();

  /**
   * Waits for the running chores, and runs none until the next start. Stopping again does nothing.
   */
  void stop();

  /** A number that each {@link #announce} changes. A thread reads it before it looks at the log. */
  int news();

  /** Waits for news that the caller has not seen, or returns early. An interrupt stays pending. */
  void await(int seen);

  /** Wakes the threads that wait, after a change that may let them go on. */
  void announce();

  /**
   * As {@link #await}, for a thread that would commit a record itself if nobody else were writing.
   */
  default void awaitCommit(int seen, long record) {
    await(seen);
  }

  /**
   * As {@link #announce}, after a commit up to a record. Of the threads that await later ones it
   * need wake only one, which then commits for all.
   */
  default void announceCommit(long record) {
    announce();
  }
}
