package io.perdure.runtime.events;

/**
 * Times a piece of work as an event of the JDK Flight Recorder. Each static method begins one, and
 * work that fails need not finish it.
 *
 * <p>The JVM may lack the module {@code jdk.jfr}, and loading any class of event sets up much of
 * the recorder, which is slow. So nothing outside this package names such a class, and the methods
 * here touch one only once something else has started the recorder.
 */
public interface Timing {
  /** What the methods return while nothing records. */
  Timing NONE = new Unrecorded();

  /** Ends the work, and records it with the amount that the method which began it asks for. */
  void finish(long amount);

  /** Opening a pool that was left in use. Its amount is the pool's size. */
  static Timing recovery(String pool, boolean readOnly) {
    return Unrecorded.isRecorderUp() ? new PoolEvent.Recovered(readOnly).start(pool) : NONE;
  }

  /** The part of recovery that runs behind the operations. Its amount is the keys recovered. */
  static Timing sweep(String pool) {
    return Unrecorded.isRecorderUp() ? new PoolEvent.Swept().start(pool) : NONE;
  }

  /** Lengthening a pool. Its amount is the new size. */
  static Timing growth(String pool, long oldSize) {
    return Unrecorded.isRecorderUp() ? new PoolEvent.Grown(oldSize).start(pool) : NONE;
  }

  /** A checkpoint. Its amount is the bytes of the pages that it wrote. */
  static Timing checkpoint(String pool) {
    return Unrecorded.isRecorderUp() ? new PoolEvent.Checkpointed().start(pool) : NONE;
  }

  /** One wait for the disk. Its amount is the length of the range that it covered. */
  static Timing sync(String pool, String target) {
    // Updates come here, and they allocate nothing unless this event is being recorded.
    return Unrecorded.isRecorderUp() && PoolEvent.Synced.isWanted()
        ? new PoolEvent.Synced(target).start(pool)
        : NONE;
  }
}
