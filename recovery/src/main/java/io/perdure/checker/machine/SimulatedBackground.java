package io.perdure.checker.machine;

import io.perdure.checker.model.Position;
import io.perdure.runtime.log.Background;

/**
 * Keeps track of which of a log's two chores are wanted, and of who waits. Each chore has a thread
 * of its own, which the monitor runs whenever it likes. Sets of threads have a bit for each.
 */
public final class SimulatedBackground implements Background {
  private static final int COMMITTER = 1 << Position.COMMITTER;

  private final SimulatedMedium medium;
  private final SimulatedMemory news;
  private Runnable commit = () -> {};
  private Runnable checkpoint = () -> {};
  private int requested;
  private int running;
  private int waiting;
  private int stopping;
  private boolean stopped;

  SimulatedBackground(SimulatedMedium medium) {
    this.medium = medium;
    this.news = medium.add(SimulatedMemory.Role.CONTROL, Long.BYTES);
  }

  /** The threads whose chore is running, or may start. */
  public int busy() {
    return running | (stopped ? 0 : requested);
  }

  /** The threads that cannot go on until another has done something. */
  public int blocked() {
    return waiting | stopping;
  }

  /** Runs the chore of the calling thread, which must be {@link #busy}. */
  public void runChore() {
    int self = self();
    requested &= ~self;
    running |= self;
    (self == COMMITTER ? commit : checkpoint).run();
    running &= ~self;
    stopping = 0;
  }

  @Override
  public void start(Runnable commit, Runnable checkpoint) {
    this.commit = commit;
    this.checkpoint = checkpoint;
    requested = 0;
    stopped = false;
  }

  @Override
  public void commitSoon() {
    commitNow();
  }

  @Override
  public void commitNow() {
    requested |= COMMITTER;
  }

  @Override
  public void checkpointNow() {
    requested |= 1 << Position.CHECKPOINTER;
  }

  @Override
  public void stop() {
    stopped = true;
    while (running != 0) {
      stopping |= self();
      medium.monitor.step(news, Access.WAIT, 0);
    }
  }

  @Override
  public int news() {
    return (int) news.load(0);
  }

  @Override
  public void await(int seen) {
    if (news() == seen) {
      waiting |= self();
      medium.monitor.step(news, Access.WAIT, 0);
    }
  }

  /** It is no step, since the caller may hold a lock of the Java heap. */
  @Override
  public void announce() {
    news.words[0]++;
    waiting = 0;
  }

  private int self() {
    return 1 << medium.thread();
  }
}
